"""What follows from the states: radii, entropy, slopes of E, and matrix elements."""
