"""Statements of the paper on which no conclusion rests. One that is wrong is a slip.

Each test returns whether the paper's words hold on their best reading, and a sentence with the
evidence. `results.check(name)` is a number that `paper/vortex_checks.py` has measured.

E is a level's energy, and E/a the same as seen far from the string, where the lapse is a. b is the
slope of the string's cone, and ε its gravitational coupling. The radial equation for the spinor's
components U and V has the trap Mωr and the centrifugal barrier sj/L, with the mass M, the frequency
ω, the spin s, the angular momentum j and the circumferential radius L. The pseudo-state is a
spurious state of the Galerkin solver, which expands U and V in a finite basis.
"""

from collections.abc import Iterator

import numpy as np

from vortex_spectra.paper.claims.kinds import MinorClaim
from vortex_spectra.paper.claims.main_text import FIXED_CONE, cross_validated
from vortex_spectra.paper.claims.qualitative import Evidence
from vortex_spectra.paper.claims.results import Results
from vortex_spectra.paper.claims.supplement import CROSS_VALIDATION


def claims() -> Iterator[MinorClaim]:
    """Yield these statements, the most consequential first."""
    for name, source, statement, test in (
        ("heading", "Table S3", "The energies in the table are E/a", _heading),
        ("slope", "Sec. VIII B", "The four strings have b = 0.82 to the quoted accuracy", _slope),
        ("truncation", "Sec. VI", "The Galerkin errors come from the basis's size", _truncation),
        ("boundary", "Suppl. I C", "The pseudo-state is localised at the boundary", _boundary),
        ("cancellation", "Sec. V B", "On the axis Mωr cancels against sj/L", _cancellation),
    ):
        yield MinorClaim(f"slip.{name}", source, statement, test)


def _heading(results: Results) -> Evidence:
    """Test whether Table S3's numbers are nearer to E/a, as its heading says, than to E."""
    rows = cross_validated(results)
    printed = np.array([float(energy) for energy, *_ in CROSS_VALIDATION.values()])
    miss_of_energy = np.abs(rows["energy"] - printed).max()
    miss_of_normalized = np.abs(rows["energy_normalized"] - printed).max()
    return miss_of_normalized <= miss_of_energy, (
        f"They are E. The first is printed as {printed[0]:.5f}, where E/a is "
        f"{rows['energy_normalized'].iloc[0]:.5f}. All six meet E to {miss_of_energy:.0e}, and "
        f"miss E/a by up to {miss_of_normalized:.0e}."
    )


def _slope(results: Results) -> Evidence:
    """Test whether the vortices with Table II's printed ε have its printed cone slopes b."""
    slopes = [results.check(f"slope_at_printed_epsilon_beta{beta}") for beta in FIXED_CONE]
    printed = np.array([float(row.b) for row in FIXED_CONE.values()])
    # A unit in the last place of b, and as much again for the rounding of the printed ε.
    return np.abs(slopes - printed).max() <= 2e-5, (
        f"At the printed ε, b is {', '.join(f'{b:.6f}' for b in slopes)}. So it holds to four "
        "decimals, and not to the five that are printed. The paper allows for its solver's "
        "tolerance, and the difference is far too small to explain a shift."
    )


def _truncation(results: Results) -> Evidence:
    """Test whether a basis of only four functions errs enough to explain the printed errors."""
    miss = results.check("error_of_four_functions")
    # The printed errors are 1e-5 and more, so a basis that errs by less than this is not the cause.
    return miss > 1e-7, (
        "The exact states lie in the paper's basis. With four functions for each component the "
        f"three lowest levels of both benchmarks are right to {miss:.0e}. The printed errors of "
        "4e-5 and 1e-5 must have another cause, such as the quadrature."
    )


def _boundary(results: Results) -> Evidence:
    """Test whether the spurious Galerkin state's peak moves out with the end of the interval."""
    near, far = (results.check(f"peak_of_pseudo_state_at_{r_max}") for r_max in (18, 40))
    # A state that the boundary holds would follow it outwards.
    return far > 0.9 * 40, (
        "It lies there in the paper's own run, but the boundary does not hold it. It sits at the "
        "turning point of the last basis function. With 18 functions its peak is at "
        f"r = {near:.2f} if the interval ends at 18, and at {far:.2f} if it ends at 40."
    )


def _cancellation(results: Results) -> Evidence:
    """Test whether the radial equation's terms Mωr and sj/L are equally large near the axis."""
    trap = results.check("axis_trap_over_barrier")
    log_derivative = results.check("axis_slope_over_barrier")
    # Two terms can cancel only if they are of about the same size.
    return abs(trap - 1) < 0.5, (
        f"The two go as r and 1/r. At r = 0.001 on the reference vortex, Mωr is {trap:.0e} of "
        f"sj/L. A cancellation does occur in V/U, but with U′/U, which is "
        f"{log_derivative:.5f} of sj/L."
    )
