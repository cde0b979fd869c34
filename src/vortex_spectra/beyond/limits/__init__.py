"""The shift under very weak and very strong confinement."""
