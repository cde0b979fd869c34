"""The plot style, and the figures that any study or command can draw."""
