"""What a shift means: the part that comes from the offset c alone."""
