"""The Magnus steps on a system that is not the radial one: Airy's equation u'' = (x - E²) u."""

import numpy as np
import pytest
from scipy.special import airy

from vortex_spectra.solvers.pruefer.magnus import exponential, gauss_nodes, magnus_exponent

ENERGY = 1.3


def error_of_airy(steps, as_polynomial):
    """Return the error of u/u' at x = -2, after so many steps from x = 0."""
    edges = np.linspace(0, -2, steps + 1)
    x = gauss_nodes(edges[:-1], np.diff(edges))
    A = np.zeros((3, 3, *x.shape))
    A[1, 0], A[2, 0], A[2, 2] = 1, x, -1
    if not as_polynomial:
        A = A[:, :1] + ENERGY**2 * A[:, 2:]
    exponent = magnus_exponent(A * np.diff(edges))
    matrices = exponential(ENERGY ** np.arange(exponent.shape[1])[None] @ exponent)
    solution = np.array(airy(-(ENERGY**2))[:2])
    for step in range(steps):
        solution = matrices[:, :, 0, step] @ solution
    u, slope = airy(-2 - ENERGY**2)[:2]
    return abs(solution[0] / solution[1] - u / slope)


@pytest.mark.parametrize("as_polynomial", [True, False])
def test_steps_are_of_sixth_order(as_polynomial):
    coarse, fine = (error_of_airy(steps, as_polynomial) for steps in (16, 32))
    assert fine < 1e-8
    assert coarse / fine == pytest.approx(64, rel=0.1)
