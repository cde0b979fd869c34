"""What a table of results holds: its kind, its inputs, its errors and its unsolved cases."""
