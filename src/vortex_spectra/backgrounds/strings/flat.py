"""The string in flat space, from which gravity is turned on."""

import numpy as np

from vortex_spectra.backgrounds.strings.collocation import State
from vortex_spectra.backgrounds.strings.grid import Grid
from vortex_spectra.backgrounds.strings.model import Model

#: The decay lengths between the core and the outer boundary. They leave a field 1e-12 to go.
DECAY_LENGTHS = 28


def first_guess(model: Model) -> State:
    """Return profiles of roughly the right widths, on a grid that spans all of the masses.

    The widths are fits to the radii at which X and P of the Nielsen-Olesen vortex are 1/2, in
    units of its gauge field's mass over √2, and with β the squared scalar mass in those units.
    """
    # Rounding keeps the last digits of V'' from choosing the grid.
    scalar, gauge = (
        np.array([float(f"{x:.6g}") for x in np.linalg.eigvalsh(masses)])
        for masses in (model.scalar_masses, model.gauge_masses)
    )
    nu, units = int(np.abs(model.windings).max()), np.sqrt(gauge / 2)
    beta = scalar / units[:, None] ** 2
    higgs = 0.8 * nu**0.75 * beta**-0.37 / units[:, None]
    flux = 1.2 * nu**0.5 * (0.4 + 0.6 * beta**-0.3) / units[:, None]
    widths, masses = np.append(higgs, flux), np.sqrt(np.append(scalar, gauge))
    size = 32 + 4 * round(np.sqrt(nu - 1) + 2 * np.log10(masses.max() / masses.min()))
    grid = Grid(size, float(widths.min()), float(4 * widths.max() + DECAY_LENGTHS / masses.min()))
    n = np.abs(model.windings)[:, None]

    def profiles(r: np.ndarray) -> np.ndarray:
        rise = np.tanh(r / _typical(higgs) * np.arctanh(0.5 ** (1 / np.maximum(n, 1)))) ** n
        fall = 0.5 ** ((r / _typical(flux)) ** 2)
        return np.vstack([model.vacuum[:, None] * rise, np.outer(model.far_gauge, fall) / n[0]])

    return State(model, 0.0, grid, np.zeros((len(model.scales) + 2, size))).plus(profiles)


def _typical(widths: np.ndarray) -> float:
    return float(np.exp(np.log(widths).mean()))
