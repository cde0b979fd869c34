"""Strings of higher winding, and the critical coupling."""
