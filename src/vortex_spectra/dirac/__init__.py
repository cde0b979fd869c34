"""The radial Dirac oscillator and its three independent solvers."""
