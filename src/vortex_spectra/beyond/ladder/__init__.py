"""The ladder of chiral modes."""
