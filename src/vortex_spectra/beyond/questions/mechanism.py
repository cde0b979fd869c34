"""Which part of a level's shift comes from the lapse N, and which from the circumference L?

N(r) and L(r) are the two functions in the metric of a vortex with the coupling β. The shift of
level n of the Dirac oscillator is 1 - E/E_cone, its relative distance below the same level on the
ideal cone. The study `mechanism` solves each vortex three times, by its parameter `resolve`: whole
("both"), and with only its "lapse" or only its "circumference", the other being the cone's.

sj is the spin label s = ±1 times the angular momentum j. For sj > 0 the ground level is the
threshold state, which on the cone has E = aM, for the mass M and the lapse a far out. The search
`first_order` gives its shift by perturbation theory in N.
"""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from vortex_spectra.arrays import gauss_legendre, gauss_panels
from vortex_spectra.beyond.estimates import SIGN_IN_ID, SIGN_IN_WORDS, Finding
from vortex_spectra.beyond.inputs import Inputs
from vortex_spectra.beyond.panels import SHOWN_LEVELS, level_panels
from vortex_spectra.paper.curves import axis_label, with_plot_columns
from vortex_spectra.particles.oscillator import Oscillator
from vortex_spectra.plotting.labels import symbol
from vortex_spectra.plotting.numbers import drawn_numbers
from vortex_spectra.plotting.style import legend_above, line_style, styled
from vortex_spectra.solvers.extent import find_window
from vortex_spectra.studies import cases
from vortex_spectra.studies.select import at_levels, select
from vortex_spectra.studies.stages.batch import bare_cases

STUDY = "mechanism"
#: The columns of `_split_shifts`, with the words for each in a finding.
PART_DESCRIPTIONS = {
    "shift": "Whole shift",
    "lapse": "Shift from the lapse alone",
    "circumference": "Shift from the circumference alone",
    "remainder": "What the two parts leave",
}
#: The legend entries of the parts.
PART_LABELS = {"lapse": "lapse $N$", "circumference": "circumference $L$", "remainder": "remainder"}
#: The levels whose parts are reported, each as (sign of sj, n).
REPORTED_LEVELS = ((1, 0), (1, 1), (-1, 0))
#: The Gauss–Legendre nodes per panel for the first-order formula.
QUADRATURE_ORDER = 6
#: A lower order, whose result differs from that one by more than the quadrature's error.
COARSE_ORDER = 4
#: The rounding error of a ratio of two sums of some hundred terms.
ROUNDING_ERROR = 1e-14


def first_order(inputs: Inputs) -> pd.DataFrame:
    """Return the first-order shift of the threshold state, for each case that has that state."""
    rows = []
    for case, particle in bare_cases(inputs.backgrounds(STUDY), inputs.studies[STUDY]):
        # The state has positive energy, and exists if the upper component dominates on the axis.
        if particle.sign > 0 and particle.system.axis.upper_leads[0]:
            cone_energy = particle.background.a * particle.mass
            fine = first_order_energy(particle, QUADRATURE_ORDER) / cone_energy
            coarse = first_order_energy(particle, COARSE_ORDER) / cone_energy
            # The error of N at r = 1, in the core, stands for that at all radii.
            lapse_error = particle.background.uncertainty(np.ones(1))[0][0]
            error = 2 * (abs(fine - coarse) + lapse_error) + ROUNDING_ERROR
            rows.append([case, 1 - fine, error])
    return pd.DataFrame(rows, columns=["case", "first_order", "first_order_error"])


def first_order_energy(particle: Oscillator, order: int) -> float:
    """Return the threshold state's energy to first order in N, E₀ ≈ M ∫U₀² dr / ∫(U₀²/N) dr.

    U₀ = exp(-∫B dr) is the state's upper component for a constant lapse, where B = Mωr - sj/L is
    the coefficient in the radial equation.

    Args:
        particle: The oscillator on its string.
        order: The number of Gauss–Legendre nodes in each panel of t = ln r.
    """
    # The panels cover the radii at which the lowest state lives.
    edges = np.log(find_window(particle.system, 1).r)
    t, dt = gauss_panels(edges, order)  # Each has the shape (panels, order).
    r = np.exp(t)
    # B is a matrix over the channels, of which there is one: hence B[0, 0].
    B, _, _, N = particle.system.coefficients(r)

    # ∫B dr from the axis to the inner edge of each panel.
    over_panels = (B[0, 0] * r * dt).sum(axis=1)
    up_to_panel = np.append(0, np.cumsum(over_panels)[:-1])[:, None]
    # ∫B dr from that edge to each node, by a quadrature of its own along a third axis.
    nodes, weights = gauss_legendre(order)
    spans = t - edges[:-1, None]
    inner_r = np.exp(edges[:-1, None, None] + spans[..., None] * nodes)
    within_panel = spans * ((particle.system.coefficients(inner_r).B[0, 0] * inner_r) @ weights)

    integral = up_to_panel + within_panel
    probability = np.exp(-2 * (integral - integral.min())) * r * dt
    return float(particle.mass * probability.sum() / (probability / N).sum())


def _split_shifts(inputs: Inputs) -> pd.DataFrame:
    """Return the levels on the whole string, with the parts of each `shift` as further columns.

    `lapse` and `circumference` are the shifts with only that function resolved, and `remainder` is
    the shift less both. `shift_error` covers all of them. The table is empty unless the study
    resolves the string in all three ways.
    """
    levels = inputs.levels(STUDY)
    keys = [key for key in (*cases.all_lists(inputs.studies[STUDY]), "n") if key != "resolve"]
    rows = select(levels, resolve="both").copy()
    for part in ("lapse", "circumference"):
        partial = select(levels, resolve=part)
        columns = {part: partial["shift"], "part_error": partial["shift_error"]}
        rows = rows.merge(partial[keys].assign(**columns), on=keys)
        rows["shift_error"] += rows.pop("part_error")
    return rows.assign(remainder=rows["shift"] - rows["lapse"] - rows["circumference"])


@styled()
def draw(inputs: Inputs) -> tuple[Figure, pd.DataFrame]:
    """Draw each shift and its parts against β, with the first-order formula where it applies."""
    parts, formula = with_plot_columns(_split_shifts(inputs)), inputs.search("first_order")
    figure, row = level_panels(symbol("beta"))
    for sign, n, curve in at_levels(parts, inputs.studies[STUDY], "beta"):
        if (sign, n) not in SHOWN_LEVELS:
            continue
        axes = row[SHOWN_LEVELS.index((sign, n))]
        axes.plot(curve["beta"], curve["percent"], color="black", label="whole shift")
        for i, (part, label) in enumerate(PART_LABELS.items(), start=1):
            axes.plot(curve["beta"], 100 * curve[part], label=label, **line_style(i))
        estimated = curve.merge(formula)
        if n == 0 and len(estimated):
            percent = 100 * estimated["first_order"]
            axes.plot(estimated["beta"], percent, "o", mfc="none", mew=0.7, label="first order")
    row[0].set_ylabel(axis_label("percent"))
    legend_above(figure, 5)
    return figure, drawn_numbers(figure)


def findings(inputs: Inputs) -> Iterator[Finding]:
    """Yield the parts of each shift at β = 1, and the first-order estimate."""
    parts = select(_split_shifts(inputs), beta=1)
    for sign, n, curve in at_levels(parts, inputs.studies[STUDY], "beta"):
        if (sign, n) not in REPORTED_LEVELS:
            continue
        row, level = curve.iloc[0], f"n = {n}, {SIGN_IN_WORDS[sign]}, β = 1"
        for part, description in PART_DESCRIPTIONS.items():
            name = f"mechanism_{part}_{SIGN_IN_ID[sign]}_n{n}"
            yield Finding(name, row[part], row["shift_error"], f"{description}, {level}")
        if n > 0:
            continue
        for formula in select(inputs.search("first_order"), case=row["case"]).to_dict("records"):
            yield Finding(
                "first_order_shift",
                formula["first_order"],
                formula["first_order_error"],
                f"Shift by the first-order formula, {level}",
            )
