"""Spin zero: the Klein-Gordon equation, mapped onto the radial system that the solvers take."""
