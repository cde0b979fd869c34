"""One module for each question, named as its entry in `beyond/catalogue.py`.

A module has these public functions, each of which takes the question's `Inputs`:

- one for each search that the entry names, which returns its table for results/searches;
- `draw`, which returns the figure and a table of the numbers in it;
- `findings`, which yields each result as a `Finding`.

A user may change any study. A function then returns what it still can, which may be nothing.
"""
