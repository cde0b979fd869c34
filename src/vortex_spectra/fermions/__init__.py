"""The fermions: their parameters, their radial systems, and their limit on the ideal cone."""
