"""The first method: Pruefer shooting on the normal form, with constant-perturbation steps.

The equation y'' + P y' + Q y = 0 has the normal form u'' + I(x, E) u = 0, whose I is called the
invariant, and E the energy. On a step of length h, -h² I has the Legendre coefficients V_i, and
Z = V_0 is its mean. The *noise* of I is a bound on its rounding error.

A step's matrix carries (u, du/ds) across it, where s runs in the direction of integration. The
series of `perturbation` gives that matrix from the Legendre coefficients of I on the step. If I is
*separable*, a function of x plus one of E as in Schrödinger's equation, only Z depends on E. The
series is then summed once for all energies.

Where P jumps, y and y' are continuous, and so u' jumps by u ΔP/2.
"""

import numpy as np

from vortex_spectra.arrays import Array
from vortex_spectra.sturm_liouville.domain import Domain
from vortex_spectra.sturm_liouville.expression import is_zero
from vortex_spectra.sturm_liouville.mesh import (
    Mesh,
    adapt,
    is_needed,
    legendre_series,
    nodes_of,
    state_scale,
)
from vortex_spectra.sturm_liouville.mismatch import Steps, beside
from vortex_spectra.sturm_liouville.perturbation import ORDER, eta_functions, products, table

#: The largest turn of the phase by the last terms that are kept. The true error is far smaller.
STEP_TOLERANCE = 1e-10
#: A larger V_i occurs only beyond the reach of a state. There any barrier serves, so it is dropped.
LARGEST_PERTURBATION = 4.0
#: A Legendre coefficient below this many times the noise of I is noise itself.
NOISE_GAIN = 4


class PerturbationSteps(Steps):
    """Constant-perturbation steps on one mesh."""

    def __init__(self, domain: Domain, mesh: Mesh) -> None:
        super().__init__(domain, mesh)
        self.length_squared = (self.length**2)[:, None]
        if domain.is_separable:
            values = self.equation.invariant(self.nodes, domain.widest_energy)
            series = legendre_series(values)
            #: The mean of I on each step less its value at the first node, which is free of E.
            self.offset = (series[0] - values[0])[:, None]
            terms = table().terms @ products(-self.length_squared[:, 0] * series)
            #: The factor of each η_m in each entry of the matrix, as [step, entry, function].
            self.terms = terms.transpose(2, 0, 1).copy()

    @classmethod
    def first_mesh(cls, domain: Domain) -> Mesh:
        """Cut the steps until the last terms of the series are below `STEP_TOLERANCE`."""

        def parts_needed(start: Array, length: Array) -> Array:
            x = nodes_of(start, length)[..., None]
            energies, is_reached = domain.energies, is_needed(domain, start, length)
            if domain.is_separable:
                energies = np.array([domain.widest_energy])
                is_reached = np.ones((len(start), 1), bool)
            values, noise = domain.equation.invariant_and_noise(x, energies)
            sizes = np.abs(legendre_series(values))
            sizes = np.maximum(sizes - NOISE_GAIN * noise.mean(axis=0), 0) * (length**2)[:, None]
            # The cap keeps the products finite on a step that is far too long.
            errors = np.tensordot(table().bounds, products(np.minimum(sizes, 1e10)), 1)
            errors = np.where(is_reached, errors, 0).max(axis=1)
            errors *= state_scale(domain, start, length) / length
            return np.asarray((errors / STEP_TOLERANCE) ** (1 / (ORDER - 1)))

        return adapt(domain, parts_needed)

    def matrices(self, energies: Array, steps: slice) -> tuple[Array, Array]:
        """Sum the series on a slice of the steps. `Steps.matrices` describes the result."""
        # `shift` is added to I. It is zero except in a copy from `Steps.biased`.
        length_squared, shift = self.length_squared[steps], self.noise[steps, None]
        if self.domain.is_separable:
            first_values = self.equation.invariant(self.nodes[0, steps, None], energies)
            Z = -length_squared * (first_values + (self.offset[steps] + shift))
            eta = eta_functions(Z)
            entries = self.terms[steps] @ eta.transpose(1, 0, 2)
        else:
            V = -length_squared * legendre_series(
                self.equation.invariant(self.nodes[:, steps, None], energies)
            )
            Z = V[0] - length_squared * shift
            eta = eta_functions(Z)
            is_small = np.abs(V[1:]).max(axis=0) < LARGEST_PERTURBATION
            terms = np.tensordot(table().terms, products(np.where(is_small, V, 0)), 1)
            entries = np.einsum("ifse,fse->sie", terms, eta)
        # The entries are as [step, entry, energy]. They are u, v, u' and v' after a step of length
        # 1, where u starts with the value 1 and v with the slope 1.
        length = np.abs(self.length[steps, None])
        entries[:, 2] += Z * eta[1]
        entries[:, 1] *= length
        entries[:, 2] /= length
        if not is_zero(self.equation.P):
            self._cross_jumps(entries, steps, energies)
        # v has about √-Z/π nodes, and its sign at the end of the step says which whole number.
        nodes = (np.sqrt(np.maximum(-Z, 0)) * (1 / np.pi) + 0.5).astype(np.int32)
        nodes -= (nodes & 1) != (entries[:, 1] < 0)
        return entries.reshape(len(entries), 2, 2, -1), nodes

    def _cross_jumps(self, entries: Array, steps: slice, energies: Array) -> None:
        """Add the jump of u' to the entries of those steps that stop on a jump of P."""
        at_jumps = self.at_jumps[steps]
        if at_jumps.any():
            x = self.mesh.steps()[1][steps][at_jumps, None]
            before, after = self.equation.coefficients(beside(x), energies)[0]
            entries[at_jumps, 2:] += ((after - before) / 2)[:, None] * entries[at_jumps, :2]
