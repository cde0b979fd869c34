"""An entry of a catalogue: one table or figure that the workflow makes and a report shows."""

from typing import NamedTuple

FORMATS = {"tables": ("parquet", "csv", "tex"), "figures": ("pdf", "png")}


class Product(NamedTuple):
    #: "tables" or "figures": the folder under results.
    kind: str
    name: str
    section: str
    title: str
    #: A table brings its own.
    caption: str = ""

    @property
    def path(self) -> str:
        return f"{self.kind}/{self.name}"

    @property
    def rule(self) -> str:
        return f"{self.kind.removesuffix('s')}_{self.name}"


def files_of(*products: Product) -> list[str]:
    return [f"results/{x.path}.{suffix}" for x in products for suffix in FORMATS[x.kind]]
