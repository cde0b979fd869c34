"""Figures: one style for all, and `plot` for any table of results, state or background.

For a table, `plot.py` asks `layout.py` for the axes and panels, and then draws `curves.py` or
`maps.py`. A state is drawn by `states.py`, a background by `profiles.py`, and a paper's claims by
`residuals.py`. All take their text from `labels.py` and their look from `style.py`.
"""
