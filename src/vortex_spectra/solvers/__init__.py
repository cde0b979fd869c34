"""Three methods for one radial system, which `system.py` defines. No physics names here."""
