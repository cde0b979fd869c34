"""What the core adds to the phase and to the cross-section, on the strings that share a cone.

The oscillator's length is 1/√(Mω), so the wave of the same scale has p = √(Mω).
"""

from functools import partial
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from vortex_spectra.arrays import Array
from vortex_spectra.backgrounds.base import Background
from vortex_spectra.backgrounds.strings.calls import vortex
from vortex_spectra.beyond.roots import Estimate, zero
from vortex_spectra.particles.beam import Beam
from vortex_spectra.scattering.amplitude import cross_sections
from vortex_spectra.scattering.phases import find_phases
from vortex_spectra.solvers.pruefer.outer_phase import SOLVER
from vortex_spectra.studies.product import Section
from vortex_spectra.studies.select import first_series, whole_strings
from vortex_spectra.studies.stages.batch import bare_cases

TOL = 1e-10
#: More strings than this would crowd the figure.
MOST_STRINGS = 6
#: The wavenumbers, over √(Mω).
RATIOS = 2.0 ** np.linspace(-4, 1, 41)
#: The angles, over that of the singular direction.
FRACTIONS = np.linspace(-0.8, 0.8, 33).round(2)
#: The wavenumbers at which the phase's change of sign is sought along β.
SLOW = (0.1, 0.03)


class Probes(NamedTuple):
    #: For each `case`: the `core_phase` against `ratio`, and the `excess` against `angle`.
    probes: pd.DataFrame
    phase_zeros: pd.DataFrame


def compute(backgrounds: pd.DataFrame, levels: pd.DataFrame, study: Section) -> Probes:
    """Scatter a fermion off each of the strings on which its levels were found."""
    wanted = first_series(whole_strings(levels), study, "beta")["case"].unique()[:MOST_STRINGS]
    frames, strings = [], []
    for case, particle in bare_cases(backgrounds, study):
        if case in wanted and particle.background.b < 1 and particle.confinement < 100:
            given = {name: getattr(particle, name) for name in ("mass", "j", "s")}
            string, p = particle.background, np.sqrt(particle.confinement)
            phase, error = _core_phases(string, p * RATIOS, given)
            frames += [
                pd.DataFrame({"case": case, "ratio": RATIOS, "core_phase": phase, "error": error}),
                _excess(string, p, given).assign(case=case),
            ]
            strings.append(string)
    columns = ["case", "ratio", "core_phase", "angle", "excess", "error"]
    found = {p: _zero(strings, p, given) for p in SLOW} if strings else {}
    zeros = [(p, *beta) for p, beta in found.items() if beta]
    return Probes(
        pd.concat(frames)[columns] if frames else pd.DataFrame(columns=columns),
        pd.DataFrame(zeros, columns=["p", "beta", "error"]),
    )


def _beam(string: Background, p: Array, given: Section) -> tuple[Beam, Array]:
    energies = string.a * np.hypot(p, given["mass"])
    return Beam.make(string, energy=energies[0], **given), energies


def _core_phases(string: Background, p: Array, given: Section) -> tuple[Array, Array]:
    beam, energies = _beam(string, p, given)
    found = find_phases(beam, energies, TOL, SOLVER)
    return found.phase_shift - beam.cone_phase, found.error


def _excess(string: Background, p: float, given: Section) -> pd.DataFrame:
    """Return the fraction by which the cross-section exceeds the cone's."""
    angles = FRACTIONS * np.pi * min(1 / string.b - 1, 1)
    (whole,), (cone,), (error,), _ = cross_sections(
        *_beam(string, np.array([p]), given), angles, TOL, SOLVER
    )
    return pd.DataFrame({"angle": angles, "excess": whole / cone - 1, "error": 2 * error / cone})


def _zero(strings: list[Any], p: float, given: Section) -> Estimate | None:
    """Find the β at which the core's phase vanishes, if the outer two strings bracket it."""
    first, last = strings[0], strings[-1]
    curve = partial(_phase_at_beta, round(first.b, 12), first.winding, p, given)
    if abs(first.b - last.b) > 1e-9 or curve(first.beta).value * curve(last.beta).value >= 0:
        return None
    return zero(curve, first.beta, last.beta)


def _phase_at_beta(b: float, winding: int, p: float, given: Section, beta: float) -> Estimate:
    (phase,), (error,) = _core_phases(vortex(beta, winding=winding, b=b), np.array([p]), given)
    return Estimate(phase, error)
