"""The input columns of a study on a background: its parameters and the background's constants."""

from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd

from vortex_spectra.backgrounds.base import STATE
from vortex_spectra.errors import InputError
from vortex_spectra.functions.user_function import label
from vortex_spectra.particles.base import Particle
from vortex_spectra.particles.coupled_particle import SYSTEMS
from vortex_spectra.particles.potentials import Potential
from vortex_spectra.studies import cases, product
from vortex_spectra.studies.product import Section
from vortex_spectra.studies.stages.background import NAME

#: Columns of a background that say how it was solved, and not what it is.
SOLVER_DIAGNOSTICS = ("constraint_residual", "constraint_rms", "background_error")


def case_table(backgrounds: pd.DataFrame, study: Section) -> pd.DataFrame:
    """Return a row for each case, with its parameters and the columns of its background."""
    lists = cases.particle_lists(study)
    numbers = np.arange(len(backgrounds) * product.size(lists))
    background_index, particle_index = np.divmod(numbers, product.size(lists))
    of_background = _background_columns(backgrounds, study).take(background_index)
    of_particle = {
        name: _as_column(values)[positions]
        for name, (values, positions) in product.expand(lists, particle_index).items()
    }
    if "j" not in lists and "particle" in lists and "angles" not in study:
        # Fermions and bosons in one study each have their own default j.
        of_particle["j"] = np.array([SYSTEMS[name].least_j for name in of_particle["particle"]])
    return pd.DataFrame({"case": numbers, **of_background.reset_index(drop=True), **of_particle})


def leading(particle: Particle) -> str:
    """Name the component that leads on the axis of each channel, and then those on the cone."""
    if particle.system.inner.is_fixed:
        return "wall"
    particles = [particle]
    if particle.has_counterpart:
        # A formula that names the background may have no meaning on the cone.
        with suppress(InputError):
            particles.append(particle.on_cone())
    return "/".join(x.system.leading for x in particles)


def _background_columns(backgrounds: pd.DataFrame, study: Section) -> pd.DataFrame:
    """Return what describes each background. `background` is its name, or its place in a list."""
    table = backgrounds[
        [x for x in backgrounds.columns if not x.startswith(STATE) and x not in SOLVER_DIAGNOSTICS]
    ].copy()
    if NAME in table:
        table[product.BACKGROUND] = table.pop(NAME)
    elif product.BACKGROUND not in cases.varied(study):
        del table[product.BACKGROUND]
    for name in table.columns[table.dtypes == "object"]:
        table[name] = [label(x, {}) if callable(x) else x for x in table[name]]
    return table


def _as_column(values: list[Any]) -> np.ndarray:
    """Return a parameter's values. A function stands as its text, numbered if two are alike."""
    if not any(callable(value) for value in values):
        return np.array(values)
    labels = [repr(value) if isinstance(value, Potential) else label(value, {}) for value in values]
    are_distinct = len(set(labels)) == len(labels)
    return np.array(labels if are_distinct else [f"{text} {i}" for i, text in enumerate(labels)])
