"""At which Yukawa coupling y does a chiral fermion on a string gain its first massive mode?

The fermion takes its mass from the string's Higgs field, so it is massless on the axis and can be
bound there. A bound mode has a mass μ, stored as `energy`, below the continuum's edge a y, where a
is the lapse far out. The string has the winding ν and the gravitational coupling ε. A channel is a
pair of an angular momentum j and a charge. Its threshold is the y at which its first mode with
μ > 0 leaves the continuum.

At the threshold a solution with μ exactly on the edge is regular on the axis, and outside the core
has the smaller of its two powers. There the circumferential radius is L = b r + c = b ρ, with
ρ = r + c/b. The radial spinor has the halves U and V, of two components each. Each component of U
obeys U'' = (l² - ¼) U/ρ², with l = |κ ∓ ½| and κ = (j - charge ν)/b, and so goes as ρ^(½ - l). The
Pruefer solver shoots from the axis and from that power law, and the threshold is the y at which
their phases match.
"""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from vortex_spectra.arrays import Array
from vortex_spectra.backgrounds.base import Background
from vortex_spectra.backgrounds.kinds import restore
from vortex_spectra.beyond.estimates import Curve, Estimate, Finding, find_zero
from vortex_spectra.beyond.inputs import Inputs
from vortex_spectra.particles.chiral import Chiral
from vortex_spectra.plotting.labels import caption, symbol
from vortex_spectra.plotting.numbers import drawn_numbers
from vortex_spectra.plotting.style import GREY, line_style, panels, styled
from vortex_spectra.solvers.coefficients import Coefficients
from vortex_spectra.solvers.ends import Barrier, End, Start, Starter
from vortex_spectra.solvers.pruefer.phase import Mismatch
from vortex_spectra.solvers.pruefer.roots import residuals
from vortex_spectra.solvers.starts import Starts
from vortex_spectra.studies import cases, product
from vortex_spectra.studies.select import select

#: One study for each winding.
STUDIES = ("ladder_1", "ladder_2")
#: The couplings between which a threshold is sought. They enclose those of the default studies.
COUPLING_RANGE = (0.1, 4.0)
#: Where the integration starts, so near the axis that the leading powers of r are exact.
INNER_RADIUS = 1e-5
#: The steps of the coarser of two meshes. Their difference is the discretisation error.
STEPS = 240
#: A bound on the error that the string's own error leaves in the phase.
PHASE_ERROR = 1e-10
#: The style of the segment from a threshold to the first computed mode.
ONSET = {"marker": "v", "markevery": [0], "markersize": 4.5, "mfc": "white", "mew": 0.8}


def thresholds(inputs: Inputs) -> pd.DataFrame:
    """Return the threshold on each string, for each channel (j, charge) that fits its winding."""
    channels = {
        (particle["j"], particle["charge"])
        for study in inputs.studies.values()
        if cases.particle_kind(study) is Chiral
        for particle in product.combinations(cases.particle_lists(study))
    }
    strings = pd.concat([inputs.backgrounds(study) for study in STUDIES], ignore_index=True)
    rows = []
    for _, string in strings[strings["failure"].isna()].iterrows():
        for j, charge in sorted(channels):
            if coupling := find_threshold(restore(string), j, charge):
                rows.append([string["winding"], string["epsilon"], j, charge, *coupling])
    return pd.DataFrame(rows, columns=["winding", "epsilon", "j", "charge", "yukawa", "error"])


def find_threshold(string: Background, j: float, charge: float) -> Estimate | None:
    """Return the Yukawa coupling at which a channel's first massive mode lies on the edge.

    Returns None unless j + ν/2 is half an odd integer, as it must be, and the threshold lies in
    `COUPLING_RANGE`.
    """
    if not string.winding or (2 * j + string.winding) % 2 != 1:
        return None
    level = np.array([_first_massive_level(j, string.winding)])

    def residual_with(steps: int) -> Curve:
        def residual(yukawa: float) -> Estimate:
            phases = _phases_on_edge(Chiral(string, yukawa=yukawa, j=j, charge=charge), steps)
            return Estimate(residuals(phases, level).item(), PHASE_ERROR)

        return residual

    coarse_residual, (low, high) = residual_with(STEPS), COUPLING_RANGE
    if not coarse_residual(low).value > 0 > coarse_residual(high).value:
        return None
    coarse = find_zero(coarse_residual, low, high)
    # Halving the steps moves the zero by far less than this bracket of 0.1 %.
    fine = find_zero(residual_with(2 * STEPS), 0.999 * coarse.value, 1.001 * coarse.value)
    return Estimate(fine.value, fine.error + abs(fine.value - coarse.value))


def _first_massive_level(j: float, winding: float) -> int:
    """Return n of the first massive mode. A channel with |j| < ν/2 has a zero mode below it."""
    return 1 if abs(j) < winding / 2 else 0


def _phases_on_edge(particle: Chiral, steps: int) -> Array:
    """Return the differences of phase between the two shots, at the energy of the edge.

    The shots start on the axis and outside the core, and meet in the middle of a mesh of this many
    `steps`. The shape is (1, 2), for one energy and two components.
    """
    # This mesh of t = ln r is even in ln r near the axis, and in r where the mass sets the scale.
    outer_radius = particle.background.cone_radius / 2
    t = np.log(np.log1p(np.exp(np.linspace(np.log(INNER_RADIUS), outer_radius, steps + 1))))
    outwards_and_inwards = t[: steps // 2 + 1], t[steps // 2 :][::-1]
    system, edge = particle.system, particle.system.gap.upper
    ends = system.axis, _PowerLaw(particle)
    starts = Starts(system, ends, outwards_and_inwards, mixing_angles=np.zeros((2, 2)))
    mismatch = Mismatch(
        system, outwards_and_inwards, parts=1, starts=starts, reference=edge, stretch=1
    )
    return mismatch(np.array([edge]))


class _PowerLaw(End):
    """The outer boundary condition on the edge: the smaller power of ρ in each component."""

    radius = np.inf

    def __init__(self, particle: Chiral) -> None:
        self.particle = particle

    def typical_angles(self, mixing_angles: Array) -> Array:
        """Return the Pruefer angles of an ordinary decaying tail, which is `Barrier(-1)`.

        `mixing_angles` is arctan(B/m) for each eigenvalue of B, with its whole turns.
        """
        return Barrier(-1).typical_angles(mixing_angles)

    def starter(self, r: float, here: Coefficients, mixing_angles: Array) -> Starter:
        """Return a function of the energies that gives the two admitted solutions at the radius r.

        Each solution is a column (U₁, U₂, V₁, V₂). `here.B` is the 2×2 matrix B of the radial
        equation U' + B U = ε₊ V at r, and on the edge ε₊ = |y|.
        """
        particle, string = self.particle, self.particle.background
        kappa = (particle.j - particle.charge * string.winding) / string.b
        # U'/U = (½ - l)/ρ for each component.
        rates = (0.5 - np.abs(kappa + np.array([-0.5, 0.5]))) / (r + string.c / string.b)
        # With U = 1 in each component in turn, V = (U' + B U)/ε₊.
        fundamental = np.vstack([np.eye(2), (np.diag(rates) + here.B) / abs(particle.yukawa)])
        # The whole turns are those of the decaying tail, whose limit this is.
        tail = Barrier(-1).starter(r, here, mixing_angles)
        return lambda local: Start(np.tile(fundamental, (len(local), 1, 1)), tail(local).phases)


@styled()
def draw(inputs: Inputs) -> tuple[Figure, pd.DataFrame]:
    """Draw the masses of the chiral modes against the Yukawa coupling, a panel for each winding."""
    figure, row = panels(1, 2, 3.2, sharey=True)
    for axes, study in zip(row, STUDIES, strict=True):
        levels = inputs.levels(study)
        # A user may have turned the study into one of an oscillator.
        if "omega" not in levels:
            _draw_ladder(axes, levels, inputs.search("thresholds"))
    row[0].set_ylabel(r"$\mu\,/\,a\,y$")
    return figure, drawn_numbers(figure)


def _draw_ladder(axes: Axes, levels: pd.DataFrame, onsets: pd.DataFrame) -> None:
    """Draw μ over the edge against y for one winding. The colour shows j, and the dashes show ε.

    `onsets` is the table of `thresholds`. A segment joins each to the first computed point of its
    mode.
    """
    winding, epsilons = levels["winding"].iloc[0], sorted(levels["epsilon"].unique())
    for i, (j, channel) in enumerate(levels.sort_values("yukawa").groupby("j")):
        for (epsilon, n), curve in channel.groupby(["epsilon", "n"]):
            style = line_style(i, 1) | {
                "linestyle": line_style(epsilons.index(epsilon))["linestyle"],
                "markersize": 2.5,
                "markevery": 4,
                "gid": f"j = {j:g}, epsilon = {epsilon:g}, n = {n}",
            }
            yukawa = curve["yukawa"]
            fraction_of_edge = curve["energy_normalized"] / yukawa.abs()
            axes.plot(yukawa, fraction_of_edge, **style)
            onset = select(onsets, winding=winding, j=j, epsilon=epsilon)["yukawa"]
            if len(onset) and n == _first_massive_level(curve["j"].iloc[0], winding):
                segment = [onset.iloc[0], yukawa.iloc[0]], [1, fraction_of_edge.iloc[0]]
                axes.plot(*segment, **style | ONSET)
        axes.plot([], [], label=caption({"j": j}), **line_style(i, 1) | {"linestyle": "-"})
    for i, epsilon in enumerate(epsilons):
        axes.plot([], [], label=caption({"epsilon": epsilon}), **line_style(i) | {"color": "black"})
    axes.axhline(1, color=GREY, linewidth=0.5, zorder=0)
    axes.set(title=caption({"winding": winding}), xlabel=f"Yukawa coupling {symbol('yukawa')}")
    axes.legend(loc="center left", bbox_to_anchor=(0, 0.3))


def findings(inputs: Inputs) -> Iterator[Finding]:
    """Yield the Yukawa coupling at which each string binds its first massive mode."""
    for (winding, epsilon), channels in inputs.search("thresholds").groupby(["winding", "epsilon"]):
        first = channels.nsmallest(1, "yukawa").iloc[0]
        string = f"winding {winding:g} and ε = {epsilon:g}"
        yield Finding(
            f"first_mode_winding_{winding:g}_epsilon_{epsilon:g}",
            first["yukawa"],
            first["error"],
            f"Coupling of the first massive mode, for {string}: |j| = {first['j']:g}",
        )
