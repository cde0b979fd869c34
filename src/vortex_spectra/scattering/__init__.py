"""Scattering: phase shifts and cross-sections at energies in the continuum.

`calls.py` makes a `Beam` of the user's arguments. `phases.py` solves one partial wave: it shoots
out to the radius that `outside.py` chooses, and matches Bessel functions there with `bessel.py`.
`partial_waves.py` collects all the waves that matter, which `amplitude.py` sums into dσ/dθ and
`totals.py` into the cross-sections over all angles.
"""
