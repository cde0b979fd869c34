"""Set the results of a study beside the parameters of their cases."""

from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from vortex_spectra.backgrounds.base import STATE
from vortex_spectra.errors import InputError
from vortex_spectra.functions.user_function import label
from vortex_spectra.particles.base import Particle
from vortex_spectra.particles.coupled import SYSTEMS
from vortex_spectra.particles.potentials import Potential
from vortex_spectra.studies import cases, product
from vortex_spectra.studies.notices import TIME_LOOPS, UNBOUND
from vortex_spectra.studies.product import Section
from vortex_spectra.studies.stages.background import NAME
from vortex_spectra.studies.tables import gaps

#: Columns of a background that say how it was solved, and not what it is.
DIAGNOSTICS = ["background", "failure", "constraint_residual", "constraint_rms", "background_error"]


class Tables(NamedTuple):
    results: pd.DataFrame
    unsolved: pd.DataFrame


def with_parameters(
    found: pd.DataFrame,
    refusals: pd.DataFrame,
    backgrounds: pd.DataFrame,
    study: Section,
    results: list[str],
    later_results: list[str],
) -> Tables:
    """The parameters that every study lists stand first, and the others after the `results`.

    Raises:
        InputError: No case has a solution.
    """
    table = _case_table(backgrounds, study, np.union1d(found["case"], refusals["case"]))
    reasons = dict(zip(refusals["case"][::-1], refusals["reason"][::-1], strict=True))
    reasons |= table["failure"].dropna().to_dict()
    missing = table.index.difference(pd.Index(found["case"]))
    why = pd.Series([reasons.get(case, UNBOUND) for case in missing], missing, "string")
    if found.empty:
        raise InputError(f"No case of the study has a solution. {why.iloc[0]}")
    always = [name for name, x in cases.particle_kind(study).parameters.items() if x.always_listed]
    later = [name for name in cases.particle_lists(study) if name not in always]
    asked = [name for name in cases.all_lists(study) if name in table and name not in later]
    unsolved = table.loc[missing, ["case", *asked, *later]]
    unsolved.insert(len(asked) + 1, "reason", why)
    if len(missing):
        varied = [name for name in cases.varied(study) if name in table]
        asked_for = _as_asked(table, study["background"])
        table[gaps.COLUMN] = gaps.describe(asked_for, why.reindex(table.index), varied)
    first = [name for name in table.columns if name not in (*DIAGNOSTICS, *later, gaps.COLUMN)]
    found = found.join(table.drop(columns="case"), on="case")
    order = [*first, *results, *later, *later_results]
    if product.is_named(study["background"]) or product.BACKGROUND in cases.varied(study):
        order.append(product.BACKGROUND)
    if TIME_LOOPS in found and found[TIME_LOOPS].notna().any():
        order.append(TIME_LOOPS)
    order = [name for name in order if name in found]
    return Tables(found[order].reset_index(drop=True), unsolved.reset_index(drop=True))


def _as_asked(table: pd.DataFrame, background: Section) -> pd.DataFrame:
    """Blank a constant, such as b, where it is one background's result and another's parameter."""
    if not product.is_named(background):
        return table
    table = table.copy()
    for key in product.background_lists(background).keys() - {product.BACKGROUND}:
        owners = [name for name, section in background.items() if key in section]
        table[key] = table[key].where(table[product.BACKGROUND].isin(owners))
    return table


def leading(particle: Particle) -> str:
    """Name the component that leads on the axis of each channel, and then those on the cone."""
    if particle.system.inner.is_fixed:
        return "wall"
    both = [particle]
    # A formula that names the background may have no meaning on the cone.
    with suppress(InputError):
        both += [particle.on_cone()] if particle.has_counterpart else []
    return "/".join(x.system.leading for x in both)


def _case_table(backgrounds: pd.DataFrame, study: Section, seen: np.ndarray) -> pd.DataFrame:
    """Return a row for each case, with its parameters and the constants of its background.

    With j = "all" they are those that were `seen`, or else one without a j.
    """
    lists = cases.particle_lists(study)
    numbers = wholes = np.arange(len(backgrounds) * product.size(lists))
    every_j = cases.has_every_j(study)
    if every_j:
        unseen = np.setdiff1d(wholes, seen // cases.J_PLACES)
        numbers = np.union1d(seen, unseen * cases.J_PLACES).astype(int)
        wholes = numbers // cases.J_PLACES
    plain = [name for name in backgrounds.columns if not name.startswith(STATE)]
    table = backgrounds[plain].copy()
    if NAME in table:
        table[product.BACKGROUND] = table.pop(NAME)
    for name in table.columns[table.dtypes == "object"]:
        table[name] = [label(x, {}) if callable(x) else x for x in table[name]]
    table = table.take(wholes // product.size(lists)).reset_index(drop=True)
    particle, stride = {}, product.size(lists)
    for name, values in lists.items():
        count = product.length(values)
        stride //= count
        column = _labelled([product.pick(values, i) for i in range(count)])
        particle[name] = column[wholes // stride % count]
    if "j" not in lists and "particle" in lists and "angles" not in study:
        particle["j"] = np.array([SYSTEMS[name].least_j for name in particle["particle"]])
    if every_j:
        js = [cases.case(study, number)[1]["j"] for number in numbers.tolist()]
        particle["j"] = np.where(np.isin(numbers, seen), js, np.nan)
    return pd.DataFrame({"case": numbers, **table, **particle}).set_axis(numbers)


def _labelled(values: list[Any]) -> np.ndarray:
    """A potential that is given whole stands in the table as its text, numbered if need be."""
    if not any(callable(value) for value in values):
        return np.array(values)
    labels = [repr(value) if isinstance(value, Potential) else label(value, {}) for value in values]
    distinct = len(set(labels)) == len(labels)
    return np.array(labels if distinct else [f"{text} {i}" for i, text in enumerate(labels)])
