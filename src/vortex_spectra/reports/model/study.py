"""The symbols and the statement of any study: a particle on a background, or a typed equation."""

from collections.abc import Mapping, Sequence

import pandas as pd

from vortex_spectra.reports.model.equation import equation_symbols, state_equation
from vortex_spectra.reports.model.particle import state_particle
from vortex_spectra.reports.model.passage import Passage
from vortex_spectra.reports.model.symbols import SymbolTable
from vortex_spectra.reports.model.vocabulary import particle_symbols
from vortex_spectra.studies import cases
from vortex_spectra.studies.product import Section


def symbols_of(study: Section, spellings: Mapping[str, Sequence[str]]) -> SymbolTable:
    """Return a study's symbols. `spellings` are its numbers as the user typed them."""
    if cases.is_equation(study):
        return equation_symbols(study, spellings)
    return particle_symbols(study, spellings)


def state_model(
    study: Section, symbols: SymbolTable, tables: Mapping[str, pd.DataFrame]
) -> list[Passage]:
    """Return the passages that say what a study, which ended in these tables, has solved."""
    if cases.is_equation(study):
        return state_equation(study, symbols, tables["ends"])
    return state_particle(study, symbols)
