"""What follows from the states: radii, entropy, derivatives of E, and matrix elements."""
