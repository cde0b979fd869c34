"""One module for each question beyond the paper, named as its entry in `beyond/catalogue.py`.

A module has these public functions, each of which takes the question's `Inputs`, the stored tables
of its studies:

- one for each search that the entry names. A search solves further problems, such as a zero between
  two points of a scan, and returns their table for results/searches;
- `draw`, which returns the figure and a table of the numbers in it;
- `findings`, which yields each numerical result with its error, as a `Finding`.

A user may change any study. A function then returns what it still can, which may be nothing.
"""
