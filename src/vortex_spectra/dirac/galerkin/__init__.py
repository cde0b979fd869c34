"""The Laguerre-Galerkin solver."""
