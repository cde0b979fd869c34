"""Say in a few sentences what is known of why a claim fails.

The symbols are those of a particle on a string: its angular momentum j, its spin s = ±1, the
magnetic `flux` through the string, and the slope b of the cone, whose deficit angle is 2π (1 - b).
"""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from vortex_spectra.judging.pairing import ABSENT
from vortex_spectra.judging.results import Results, label_texts, value_text
from vortex_spectra.judging.slips import SlipFinder
from vortex_spectra.judging.verdicts import FAIL, MATCH

#: A diagnosis lists at most this many rows, or values of one input.
MOST_LISTED = 3


class Diagnosis(NamedTuple):
    """What is known of a claim's failures. Either text is empty if nothing is."""

    #: The diagnosis of the whole claim.
    of_claim: str
    #: The note for a row whose value is wrong: the same, without the count of absent levels.
    of_wrong_value: str


def diagnose(
    claim: Mapping[str, Any],
    pairs: pd.DataFrame,
    outcome: pd.DataFrame,
    frame: pd.DataFrame,
    results: Results,
) -> Diagnosis:
    """Return the likely cause of a claim's failures, and the conventions that may bear on them.

    The cause is a slip if one fits: a simple mistake, such as a reversed sign or a level counted
    differently, that turns our values into the paper's. Otherwise it is a pattern in the inputs.

    Args:
        claim: The claim, with its `quantity` filled in.
        pairs: Our row for each claimed value.
        outcome: The values and the verdict for each of `pairs`, from `compare`.
        frame: All our rows, claimed or not, among which a slip may find the one that was meant.
        results: The table behind them.
    """
    fails, holds = outcome["verdict"] == FAIL, outcome["verdict"] == MATCH
    if not fails.any():
        return Diagnosis("", "")
    is_wrong = fails & ~pairs[ABSENT]
    slip = ""
    if is_wrong.any() and not claim["statement"]:
        slip = SlipFinder(claim, pairs, outcome, frame, results).explain()
    absent = int((fails & pairs[ABSENT]).sum())
    cause = slip or _where_it_holds(pairs[results.labels], holds, is_wrong)
    # A formula has already been tried with the flux reversed, which needs no further scan.
    conventions = _conventions(pairs[fails], results, may_be_flux=not (slip or claim["formula"]))
    verb = "does" if absent == 1 else "do"
    absence = f"{absent} of the claimed levels {verb} not exist." if absent else ""
    return Diagnosis(
        " ".join(filter(None, [cause, absence, *conventions])),
        " ".join(filter(None, [cause, *conventions])),
    )


def _where_it_holds(labels: pd.DataFrame, holds: pd.Series, fails: pd.Series) -> str:
    """Describe briefly the rows in which a claim holds, or those in which it fails, or return "".

    `labels` has the inputs of each row, and `holds` and `fails` are boolean masks of the rows.
    """
    if not (holds.any() and fails.any()):
        return ""
    varied = [name for name in labels.columns if labels.loc[holds | fails, name].nunique() > 1]
    # The smaller group is the more telling.
    groups = [("holds", labels[holds], labels[fails]), ("fails", labels[fails], labels[holds])]
    groups.sort(key=lambda group: len(group[1]))
    for verb, rows, others in groups:
        for name in varied:
            values = rows[name].drop_duplicates()
            is_short = len(values) <= MOST_LISTED and len(values) < len(rows)
            if is_short and not others[name].isin(values).any():
                return f"It {verb} only where {name} = {' or '.join(map(value_text, values))}."
        if varied and len(rows) <= MOST_LISTED:
            return f"It {verb} only at {'; '.join(label_texts(rows, varied))}."
    for name in (name for name in varied if labels[name].dtype.kind in "iuf"):
        good, bad = labels.loc[holds, name], labels.loc[fails, name]
        if good.max() < bad.min():
            return f"It holds only up to {name} = {value_text(good.max())}."
        if good.min() > bad.max():
            return f"It holds only from {name} = {value_text(good.min())} on."
    return ""


def _conventions(rows: pd.DataFrame, results: Results, may_be_flux: bool) -> list[str]:
    """Return a sentence for each default convention of ours on which the failing `rows` depend.

    With `may_be_flux`, suggest also that the paper's flux has the other sign.
    """
    if results.kind.is_typed_equation:
        # In a user's own equation, names such as j and flux do not have our meaning.
        return []

    def parameter(name: str, default: Any = np.nan) -> pd.Series:
        """Return a parameter in each row: from its column, the table's record or the default."""
        value = results.single_case.get(name, default)
        return rows[name].fillna(value) if name in rows else pd.Series(value, rows.index)

    is_fermion = parameter("particle", "fermion") != "boson"
    has_inner_wall = parameter("inner_wall").notna()
    flux = parameter("flux", 0.0)
    # Only a thin string has the cone's slope on its axis. See "The axis" in docs/couplings.md.
    slope = parameter("b", 1.0).where(parameter("kind", "") == "cone", 1.0)
    slope = parameter("axis_slope").fillna(slope)
    # Near the axis the two solutions go as r^κ and r^-κ.
    kappa = parameter("s", 1) * (parameter("j") - flux) / slope - parameter("tensor_coulomb", 0.0)
    # For |κ| < ½ both solutions are normalisable on the axis, so a condition must choose one.
    has_choice = is_fermion & ~has_inner_wall & (kappa.abs() < 0.5)
    has_wall = is_fermion & (has_inner_wall | parameter("wall").notna())
    sentences = []
    if (has_choice & parameter("axis").isna()).any():
        sentences.append(
            "Failing rows depend on the condition on the axis, which is our default: most papers "
            "take axis: regular."
        )
    if (has_wall & parameter("wall_kind").isna()).any():
        sentences.append(
            "Failing rows depend on the kind of wall, which is our default: most papers take "
            "wall_kind: dirichlet."
        )
    scanned = results.rows.get("flux", flux)
    if may_be_flux and (flux != 0).all() and not (-flux).isin(scanned).any():
        sentences.append("Scan both signs of flux, to see if the paper has the other.")
    return sentences
