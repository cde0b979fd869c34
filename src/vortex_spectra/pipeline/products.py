"""Turn the catalogue of tables and figures into the inputs, tasks and labels of their rules."""

from collections.abc import Iterable
from typing import Any

from vortex_spectra.paper import catalogue
from vortex_spectra.pipeline.plan import Lookup, Plan


def outputs(listed: Iterable[catalogue.Product]) -> list[str]:
    return [f"results/{x.path}.{suffix}" for x in listed for suffix in catalogue.FORMATS[x.kind]]


def data_files(plan: Plan, inputs: dict[str, str]) -> dict[str, list[str]]:
    return {
        argument: [f"results/{path}"]
        if path.endswith(".parquet")
        else plan.batch_files(*path.split("/")[1:])
        for argument, path in inputs.items()
    }


def data_links(plan: Plan) -> dict[str, list[str]]:
    """Return the files behind each product, as the report links to them."""
    return {
        x.path: [
            path.removeprefix("results/")
            for paths in data_files(plan, x.inputs).values()
            for path in paths
        ]
        for x in catalogue.PRODUCTS
    }


class Products:
    """The lookups, by the wildcard `name`, of the rule that makes one kind of product."""

    def __init__(self, plan: Plan, kind: str) -> None:
        self.plan, self.kind = plan, kind

    def _find(self, wildcards: Any) -> catalogue.Product:
        return catalogue.find(self.kind, wildcards.name)

    def inputs(self, wildcards: Any) -> dict[str, list[str]]:
        return data_files(self.plan, self._find(wildcards).inputs)

    def task(self, wildcards: Any) -> dict[str, Any]:
        product = self._find(wildcards)
        settings = {"study": self.plan.study(product.study)} if product.study else {}
        return self.plan.describe(product.function, (), settings)

    def caption(self, wildcards: Any) -> str:
        return self._find(wildcards).caption

    @property
    def in_report(self) -> dict[str, str | Lookup]:
        """The arguments that place a product in Snakemake's own report."""
        return {
            "caption": "../report/product.rst",
            "category": lambda wildcards: next(
                section
                for section, listed in catalogue.SECTIONS.items()
                if self._find(wildcards) in listed
            ),
            "labels": lambda wildcards: {"title": self._find(wildcards).title},
        }
