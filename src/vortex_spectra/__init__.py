"""Bound states and scattering of fermions and bosons on cosmic strings with a resolved core.

>>> import vortex_spectra as vs
>>> levels = vs.spectrum(vs.vortex(beta=1, epsilon=0.3), omega=0.5)

This module only exports the public names. Each is imported on first use, from the module that
`_MODULES` gives. The examples in their docstrings assume `import numpy as np`.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from vortex_spectra.errors import AccuracyWarning, ConvergenceError, InputError

__version__ = "0.6.0"
__all__ = [
    "AccuracyWarning",
    "Background",
    "ConvergenceError",
    "InputError",
    "Vortex",
    "WaveFunction",
    "chiral_spectrum",
    "chiral_wavefunction",
    "cone",
    "cross_section",
    "eigenvalues",
    "field_string",
    "from_functions",
    "judge",
    "latex",
    "matrix_element",
    "minkowski",
    "phase_shifts",
    "plot",
    "read_metric",
    "regular_core",
    "scan",
    "spectrum",
    "su2_string",
    "total_cross_section",
    "un_string",
    "vortex",
    "wavefunction",
]

if TYPE_CHECKING:
    from vortex_spectra.backgrounds.analytic import cone, minkowski, regular_core
    from vortex_spectra.backgrounds.base import Background
    from vortex_spectra.backgrounds.strings.background import Vortex
    from vortex_spectra.backgrounds.strings.calls import field_string, su2_string, un_string, vortex
    from vortex_spectra.backgrounds.table.read import read_metric
    from vortex_spectra.backgrounds.user_metric import from_functions
    from vortex_spectra.judging.judge import judge
    from vortex_spectra.levels.calls import chiral_wavefunction, wavefunction
    from vortex_spectra.levels.wavefunction import WaveFunction
    from vortex_spectra.observables.elements import matrix_element
    from vortex_spectra.plotting.plot import plot
    from vortex_spectra.reports.results_table import latex
    from vortex_spectra.scattering.calls import cross_section, phase_shifts, total_cross_section
    from vortex_spectra.studies.scan import scan
    from vortex_spectra.studies.spectrum import chiral_spectrum, spectrum
    from vortex_spectra.sturm_liouville.calls import eigenvalues
else:
    # Names load on first use, so that a workflow job imports only the code that it runs.
    _MODULES = {
        "Background": "backgrounds.base",
        "Vortex": "backgrounds.strings.background",
        "WaveFunction": "levels.wavefunction",
        "chiral_spectrum": "studies.spectrum",
        "chiral_wavefunction": "levels.calls",
        "cone": "backgrounds.analytic",
        "cross_section": "scattering.calls",
        "eigenvalues": "sturm_liouville.calls",
        "from_functions": "backgrounds.user_metric",
        "judge": "judging.judge",
        "latex": "reports.results_table",
        "matrix_element": "observables.elements",
        "minkowski": "backgrounds.analytic",
        "phase_shifts": "scattering.calls",
        "plot": "plotting.plot",
        "read_metric": "backgrounds.table.read",
        "regular_core": "backgrounds.analytic",
        "scan": "studies.scan",
        "spectrum": "studies.spectrum",
        "field_string": "backgrounds.strings.calls",
        "su2_string": "backgrounds.strings.calls",
        "total_cross_section": "scattering.calls",
        "un_string": "backgrounds.strings.calls",
        "vortex": "backgrounds.strings.calls",
        "wavefunction": "levels.calls",
    }

    def __getattr__(name: str) -> object:
        if name not in _MODULES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        globals()[name] = getattr(import_module(f"{__name__}.{_MODULES[name]}"), name)
        return globals()[name]

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
