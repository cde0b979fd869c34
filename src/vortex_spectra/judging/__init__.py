"""Hold the claims of any paper against a table of our results.

`judge.py` takes each claim through these steps:

1. `results.py` gives our table's columns with their errors.
2. `pairing.py` makes a row for each comparison, also where we have no level.
3. `compare.py` gives each its verdict, by the arithmetic of `intervals.py`.
4. `diagnosis.py` says why a claim fails, and tries the usual `slips.py`.

A new function of the formula language needs a rule in `intervals.py`.
"""
