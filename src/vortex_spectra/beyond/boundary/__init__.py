"""The condition on the axis that a real flux tube chooses."""
