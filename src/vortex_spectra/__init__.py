"""Bound states of the Dirac oscillator on cosmic strings with a resolved core.

>>> import vortex_spectra as vs
>>> levels = vs.spectrum(vs.vortex(beta=1, epsilon=0.3), omega=0.5)
"""

from importlib import import_module
from typing import TYPE_CHECKING

from vortex_spectra.errors import AccuracyWarning, ConvergenceError, InputError

__version__ = "0.1.0"
__all__ = [
    "AccuracyWarning",
    "Background",
    "ConvergenceError",
    "InputError",
    "Vortex",
    "WaveFunction",
    "cone",
    "from_functions",
    "minkowski",
    "read_metric",
    "regular_core",
    "spectrum",
    "vortex",
    "wavefunction",
]

if TYPE_CHECKING:
    from vortex_spectra.backgrounds.analytic import cone, minkowski, regular_core
    from vortex_spectra.backgrounds.base import Background
    from vortex_spectra.backgrounds.functions import from_functions
    from vortex_spectra.backgrounds.table.read import read_metric
    from vortex_spectra.backgrounds.vortex.background import Vortex
    from vortex_spectra.backgrounds.vortex.solve import vortex
    from vortex_spectra.dirac.pruefer.wave import WaveFunction
    from vortex_spectra.dirac.spectrum import spectrum, wavefunction
else:
    # Names load on first use, so that a workflow job imports only the code that it runs.
    _MODULES = {
        "Background": "backgrounds.base",
        "Vortex": "backgrounds.vortex.background",
        "WaveFunction": "dirac.pruefer.wave",
        "cone": "backgrounds.analytic",
        "from_functions": "backgrounds.functions",
        "minkowski": "backgrounds.analytic",
        "read_metric": "backgrounds.table.read",
        "regular_core": "backgrounds.analytic",
        "spectrum": "dirac.spectrum",
        "vortex": "backgrounds.vortex.solve",
        "wavefunction": "dirac.spectrum",
    }

    def __getattr__(name: str) -> object:
        if name not in _MODULES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        globals()[name] = getattr(import_module(f"{__name__}.{_MODULES[name]}"), name)
        return globals()[name]

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
