"""The stored tables that the functions of a question beyond the paper may read.

A study is a named scan in the configuration. It has a table of energy levels, and one of its solved
backgrounds (the metrics). A search is a further computation of one question, whose table is stored
too. Each job may read only the files that its Snakemake rule declares, so that it reruns when one
of them changes.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import pandas as pd

from vortex_spectra.errors import InputError
from vortex_spectra.io.parquet import read_parquet
from vortex_spectra.studies.product import Section


@dataclass(frozen=True)
class Inputs:
    """The stored tables that a job's rule declares.

    Attributes:
        files: The paths, under the keys levels_STUDY, backgrounds_STUDY and search_NAME.
        studies: The configuration of each of the question's studies, by name.
    """

    files: Mapping[str, Any]
    studies: Mapping[str, Section]

    def levels(self, study: str) -> pd.DataFrame:
        """Return the levels of a study."""
        return self._read("levels", study)

    def backgrounds(self, study: str) -> pd.DataFrame:
        """Return the solved backgrounds of a study. Only a search gets these."""
        return self._read("backgrounds", study)

    def search(self, name: str) -> pd.DataFrame:
        """Return the table that one of the question's searches has made."""
        return self._read("search", name)

    def _read(self, table: str, name: str) -> pd.DataFrame:
        if f"{table}_{name}" not in self.files:
            raise InputError(
                f"This job cannot read the {table} of {name!r}. It has {', '.join(self.files)}. "
                "Name each study and search in the question's entry in beyond/catalogue.py."
            )
        return read_parquet(self.files[f"{table}_{name}"])
