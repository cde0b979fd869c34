"""An entry of a catalogue: one table or figure that the workflow makes and a report shows."""

from typing import Any, NamedTuple

from vortex_spectra.studies import cases, product
from vortex_spectra.studies.product import Section

#: The suffixes of the files of each kind of product.
FORMATS = {"tables": ("parquet", "csv", "tex"), "figures": ("pdf", "png", "csv")}
#: The paper's symbols, in plain text.
SYMBOLS = {"beta": "β", "epsilon": "ε", "omega": "ω", "mass": "M", "beta_2": "β₂"}


class Product(NamedTuple):
    """A table or a figure, with what its rule and its place in a report need to know."""

    #: "tables" or "figures": the folder under results.
    kind: str
    name: str
    #: Its category in the report of `snakemake --report`.
    section: str
    title: str
    #: The studies that it shows. Their parameters follow the caption, which must name none.
    studies: tuple[str, ...]
    #: Only a figure has its caption here. A table stores its caption with its numbers.
    caption: str = ""
    #: For a figure beyond the paper: what it shows with the default configuration.
    answer: str = ""

    @property
    def path(self) -> str:
        """Its path under results, without a suffix."""
        return f"{self.kind}/{self.name}"

    @property
    def expected(self) -> str:
        """The name of its reference data in resources/expected, with which a run is compared.

        Figures have a subfolder there, as a table and a figure may have the same name.
        """
        return f"{self.name}.csv" if self.kind == "tables" else f"{self.path}.csv"

    @property
    def rule(self) -> str:
        """The name of its rule and its script, for one of the paper's products."""
        return f"{self.kind.removesuffix('s')}_{self.name}"

    def settings(self, studies: dict[str, Section]) -> str:
        """Say how its studies are configured in this run."""
        return " ".join(
            f"Study {name}: {_parameters_text(studies[name])}." for name in self.studies
        )

    def full_caption(self, studies: dict[str, Section]) -> str:
        """Return the caption, followed by the `settings`."""
        return f"{self.caption} {self.settings(studies)}".strip()


def files_of(*products: Product) -> list[str]:
    """Return the paths of these tables and figures, in each of their formats."""
    return [f"results/{x.path}.{suffix}" for x in products for suffix in FORMATS[x.kind]]


def _parameters_text(study: Section) -> str:
    """List a study's parameters, such as "vortex; β = 1; ω from 0.01 to 8".

    Two defaults are left out: `resolve: both`, by which the particle feels the core in both N and
    L, and `branch: positive`, the sign of the energy.
    """
    parts = []
    for section in (*product.sections(study["background"]), cases.particle_lists(study)):
        for name, values in section.items():
            if name == "kind":
                parts.append(values.replace("_", " "))
            elif values not in (["both"], ["positive"]):
                parts.append(f"{SYMBOLS.get(name, name)} {_values_text(values)}")
    if study["galerkin"]:
        parts.append(f"a fixed basis of {study['galerkin']['size']} functions")
    return "; ".join(parts)


def _values_text(values: Any) -> str:
    if isinstance(values, dict):
        return f"from {values['from']:g} to {values['to']:g}"
    return "= " + ", ".join(x if isinstance(x, str) else f"{x:g}" for x in values)
