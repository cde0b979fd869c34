"""Does a scattered fermion feel the core as a confined one does, on strings that share a cone?

The study `fixed_cone` has vortices of different coupling β, whose metrics have the same slope b far
out. A probe is a quantity that may tell them apart, and three are compared:

- the shift of the confined ground level, 1 - E/E_cone, against the ideal cone without a core;
- the phase that the core adds to a scattered partial wave;
- the relative excess of the cross-section over the ideal cone's.

The confined fermion is a Dirac oscillator of mass M and frequency ω, whose length is 1/√(Mω). So
the scattered wave of the same scale has the wavenumber p = √(Mω).
"""

from collections.abc import Iterator
from typing import cast

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from vortex_spectra.arrays import Array
from vortex_spectra.backgrounds.base import Background
from vortex_spectra.backgrounds.strings.background import Vortex
from vortex_spectra.backgrounds.strings.calls import vortex
from vortex_spectra.beyond.estimates import Estimate, Finding, find_zero
from vortex_spectra.beyond.inputs import Inputs
from vortex_spectra.particles.beam import Beam
from vortex_spectra.particles.oscillator import Oscillator
from vortex_spectra.plotting.labels import with_unit
from vortex_spectra.plotting.numbers import drawn_numbers
from vortex_spectra.plotting.style import GREY, legend_above, line_style, panels, styled, zero_line
from vortex_spectra.scattering.amplitude import cross_sections
from vortex_spectra.scattering.phases import find_phases
from vortex_spectra.solvers.pruefer.phase import WAVE_SOLVER
from vortex_spectra.studies.select import first_series, positive_vortex_levels
from vortex_spectra.studies.stages.batch import bare_cases
from vortex_spectra.studies.tables.kinds import CROSS_SECTIONS, PHASES

STUDY = "fixed_cone"
#: The tolerance of the phases, which is the default of `phase_shifts`.
TOL = 1e-10
#: More strings than this would crowd the figure.
MOST_STRINGS = 6
#: Above this Mω a cross-section at p = √(Mω) needs too many partial waves.
MOST_CONFINEMENT = 100
#: The wavenumbers of the phases, in units of √(Mω).
WAVENUMBER_RATIOS = 2.0 ** np.linspace(-4, 1, 41)
#: The angles of the cross-sections, in units of the angle of the cone's singular direction.
ANGLE_FRACTIONS = np.linspace(-0.8, 0.8, 33).round(2)
#: The wavenumbers at which the phase's change of sign is sought along β.
SLOW_WAVENUMBERS = (0.1, 0.03)
#: The column of each probe, and its words in a finding.
PROBE_DESCRIPTIONS = {
    "shift": "the ground level's shift",
    "core_phase": "the core's phase at p = √(Mω)",
    "excess": "the forward cross-section's excess over the cone's, at p = √(Mω)",
}


def probes(inputs: Inputs) -> pd.DataFrame:
    """Scatter the fermion of each case off its string.

    Returns:
        Two kinds of row for each `case`, each with an `error`. One has the `core_phase` at the
        wavenumber p = `ratio` √(Mω). The other has the cross-section's `excess` at an `angle`, for
        p = √(Mω).
    """
    frames = []
    for case, particle in _probed_cases(inputs):
        string, p = particle.background, np.sqrt(particle.confinement)
        phases, errors = _core_phases(string, particle, p * WAVENUMBER_RATIOS)
        along_p = {"ratio": WAVENUMBER_RATIOS, "core_phase": phases, "error": errors}
        frames.append(pd.DataFrame(along_p).assign(case=case))
        frames.append(_cross_section_excess(particle, p).assign(case=case))
    columns = ["case", "ratio", "core_phase", "angle", "excess", "error"]
    return pd.concat(frames)[columns] if frames else pd.DataFrame(columns=columns)


def phase_zeros(inputs: Inputs) -> pd.DataFrame:
    """Return for each slow wavenumber the β at which the core adds no phase."""
    particles = [particle for _, particle in _probed_cases(inputs)]
    rows = []
    for p in SLOW_WAVENUMBERS:
        if particles and (beta := _find_phase_zero(particles[0], particles[-1], p)):
            rows.append([p, *beta])
    return pd.DataFrame(rows, columns=["p", "beta", "error"])


def _probed_cases(inputs: Inputs) -> Iterator[tuple[int, Oscillator]]:
    """Yield the number and the oscillator of each case of the first scan along β."""
    study = inputs.studies[STUDY]
    along_beta = first_series(positive_vortex_levels(inputs.levels(STUDY)), study, "beta")
    wanted = along_beta["case"].unique()[:MOST_STRINGS]
    for case, particle in bare_cases(inputs.backgrounds(STUDY), study):
        if case in wanted and particle.background.b < 1 and particle.confinement < MOST_CONFINEMENT:
            yield case, particle


def _free_beam(string: Background, particle: Oscillator, p: Array) -> tuple[Beam, Array]:
    """Return the oscillator's fermion without its trap, and its energies at the wavenumbers p."""
    energies = string.a * np.hypot(p, particle.mass)
    beam = Beam.make(string, energy=energies[0], mass=particle.mass, j=particle.j, s=particle.s)
    return beam, energies


def _core_phases(string: Background, particle: Oscillator, p: Array) -> tuple[Array, Array]:
    """Return what a string's core adds to the phase at each wavenumber, and the errors."""
    beam, energies = _free_beam(string, particle, p)
    phases = find_phases(beam, energies, TOL, WAVE_SOLVER)
    return phases.phase_shift - beam.cone_phase, phases.error


def _cross_section_excess(particle: Oscillator, p: float) -> pd.DataFrame:
    """Return for each angle the fraction by which the cross-section exceeds the cone's."""
    string = particle.background
    # The cone's cross-section diverges at the angles ±π (1/b - 1).
    angles = ANGLE_FRACTIONS * np.pi * min(1 / string.b - 1, 1)
    beam, energies = _free_beam(string, particle, np.array([p]))
    (on_string,), (on_cone,), (error,), _ = cross_sections(beam, energies, angles, TOL, WAVE_SOLVER)
    return pd.DataFrame(
        {"angle": angles, "excess": on_string / on_cone - 1, "error": 2 * error / on_cone}
    )


def _find_phase_zero(first: Oscillator, last: Oscillator, p: float) -> Estimate | None:
    """Return the β at which the core adds no phase at the wavenumber p.

    It is sought between the strings of the two cases `first` and `last`, at their common b. The
    result is None if their b differ, or if the phase has the same sign on both.
    """
    low, high = cast(Vortex, first.background), cast(Vortex, last.background)

    def phase_at(beta: float) -> Estimate:
        string = vortex(beta, winding=low.winding, b=round(low.b, 12))
        (phase,), (error,) = _core_phases(string, last, np.array([p]))
        return Estimate(phase, error)

    share_a_cone = abs(low.b - high.b) <= 1e-9
    if share_a_cone and phase_at(low.beta).value * phase_at(high.beta).value < 0:
        return find_zero(phase_at, low.beta, high.beta)
    return None


def _probes_at_one_scale(inputs: Inputs) -> pd.DataFrame:
    """Return a row for each string, in the order of β, with each probe and its error.

    The scattering probes are taken at p = √(Mω), and the excess in the forward direction.
    """
    levels, scattered = inputs.levels(STUDY), inputs.search("probes")
    rows = levels[levels["n"] == 0].reindex(columns=["case", "beta", "shift", "shift_error"])
    chosen_rows = {"core_phase": scattered["ratio"] == 1, "excess": scattered["angle"] == 0}
    for probe, is_chosen in chosen_rows.items():
        values = scattered.loc[is_chosen, ["case", probe, "error"]]
        rows = rows.merge(values.rename(columns={"error": f"{probe}_error"}), on="case")
    return rows.sort_values("beta")


@styled()
def draw(inputs: Inputs) -> tuple[Figure, pd.DataFrame]:
    """Draw the shift against β, the core's phase against p, and the excess against the angle."""
    strings, scattered = _probes_at_one_scale(inputs), inputs.search("probes")
    figure, (left, middle, right) = panels(1, 3, 2.7)
    for i, (case, beta, shift) in enumerate(strings[["case", "beta", "shift"]].to_numpy()):
        rows = scattered[scattered["case"] == case]
        phases, excesses = rows.dropna(subset="ratio"), rows.dropna(subset="angle")
        label = rf"$\beta$ = {beta:g}"
        left.plot(beta, 100 * shift, gid=label, **line_style(i, 1) | {"linestyle": "none"})
        middle.plot(
            phases["ratio"], phases["core_phase"], label=label, **line_style(i, len(phases))
        )
        right.plot(excesses["angle"], 100 * excesses["excess"], **line_style(i, len(excesses)))
    betas = strings["beta"].to_numpy(float)
    left.set(xscale="log", xlabel=r"$\beta$", ylabel="shift of the ground level (%)")
    left.set_xticks(betas, [f"{beta:g}" for beta in betas])
    left.set_xticks(np.empty(0), minor=True)
    middle.set(
        xscale="log", xlabel=r"$p/\sqrt{M\omega}$", ylabel=with_unit("core_phase", True, PHASES)
    )
    middle.axvline(1, color=GREY, linewidth=0.5, zorder=0)
    right.set(
        xlabel=with_unit("angle", True, CROSS_SECTIONS),
        ylabel=r"$d\sigma/d\sigma^\mathrm{cone}-1$ (%)",
    )
    for axes in (left, middle):
        zero_line(axes)
    for axes in (middle, right):
        axes.margins(x=0)
    legend_above(figure, 6)
    return figure, drawn_numbers(figure)


def findings(inputs: Inputs) -> Iterator[Finding]:
    """Yield each probe on each string, how well it tells the strings apart, and the phase zeros."""
    rows = _probes_at_one_scale(inputs)
    for probe, description in PROBE_DESCRIPTIONS.items():
        values, errors = rows[probe].to_numpy(), rows[f"{probe}_error"].to_numpy()
        for beta, value, error in zip(rows["beta"], values, errors, strict=True):
            name = f"probe_{probe}_beta_{beta:g}"
            yield Finding(name, value, error, f"At β = {beta:g}, {description}")
        if len(rows) > 1:
            yield Finding(
                f"probe_{probe}_gap",
                np.diff(np.sort(values)).min(),
                2 * errors.max(),
                f"Least gap between two strings in {description}",
            )
    for p, beta, error in inputs.search("phase_zeros").to_numpy():
        description = f"β at which the core's phase is 0, p = {p:g}"
        yield Finding(f"phase_zero_p_{p:g}", beta, error, description)
