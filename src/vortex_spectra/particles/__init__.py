"""The particles: their parameters, their radial systems, and what is found from those."""
