"""Where the shift of a level changes its sign."""
