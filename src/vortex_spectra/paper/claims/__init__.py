"""What the paper states, and a verdict on each statement. Published values live only here."""
