"""Three solvers for the levels of the radial system, Eqs. (26) and (27) of the paper.

Equation and section numbers in this package are those of E. O. Silva, *Dirac oscillator in a
self-gravitating cosmic string* (2026). A level is found in these steps:

1. `system.py` states the equations, and `interface.py` what a solver must provide.
2. `extent.py` makes a semiclassical (WKB) estimate of the energies and the radii at which the
   wanted states live. The result is a `Window`, which sizes the meshes and decides no digit.
3. One of `pruefer/`, `second_order/` and `galerkin/` finds the levels in that window.
4. `levels.py` widens the window and tries again if a level lies outside it.

On a spinning string B holds the energy too. `energy_dependent.py` states that wider problem.

Two words occur throughout. A *channel* is one pair (U, V). There is one channel, unless the two
spins or the two chiralities are coupled. A *breakpoint* is a radius at which a coefficient has a
kink or a jump, so that every mesh must have a node there.

The shape of an array is written as its axes, such as [E, channel]: a row for each energy, and a
column for each channel.
"""
