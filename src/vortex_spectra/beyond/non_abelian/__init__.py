"""Whether levels tell an Abelian string from a non-Abelian one with the same cone."""
