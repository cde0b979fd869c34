"""Hold the claims of any paper against a table of our results."""
