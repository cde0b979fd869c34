"""Particles: from a user's arguments to the radial equation that a solver takes.

| Module | Holds |
| --- | --- |
| `base.py` | `Particle`: a background and a set of named parameters |
| `coupling_classes.py`, `stationary.py` | A class for each coupling, with the terms that it adds |
| `potentials.py`, `on_background.py` | The user's potentials, as sums of powers or as fits |
| `couplings.py` | The parameters of a particle with those couplings, and the sums of their terms |
| `coupled_particle.py` | The checks of those parameters, and the choice of fermion or boson |
| `oscillator.py`, `beam.py`, `chiral.py` | The particles of the public calls. See `kinds.py` |
| `argument_docs.py` | The description of each argument of those calls |
| `system.py` | What a particle's equation offers beyond the needs of a solver |
| `dirac.py`, `fermion.py`, `boson/` | The equations, as coefficients of the radial system |
| `spinning.py` | The same equations on a spinning string, where the coefficients hold E |
| `far.py` | The far field, which decides between a trap and a continuum |

`levels/` and `scattering/` then run the solvers on a particle's `system`.
"""
