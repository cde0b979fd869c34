"""The terms of a coupled particle's equation, which `couplings.py` defines."""

from typing import NamedTuple

from vortex_spectra.arrays import Array
from vortex_spectra.particles import far


class Terms(NamedTuple):
    """The terms at some radii, or their derivatives, or bounds on their errors."""

    G: Array
    #: w/L and kz/N: the momenta around and along the string.
    angular: Array
    axial: Array
    m: Array
    vector: Array
    N: Array
    #: What a boson adds to its squared mass.
    W: Array | float = 0.0


class FarTerms(NamedTuple):
    """The series in r that the terms tend to. Powers that die out may be left out."""

    G: far.Series
    angular: far.Series
    axial: far.Series
    m: far.Series
    vector: far.Series
