"""What a table of results holds, for the figures, the LaTeX tables and the verdicts that read it.

`cleaning.py` undoes what editing or saving a table has done. `kinds.py` and `columns.py` declare
its results and its parameters, `inputs.py` and `errors.py` say which columns are inputs and what
error a result has, and `gaps.py` lists the cases that have no solution.
"""
