"""The reproduction of E. O. Silva, "Dirac oscillator in a self-gravitating cosmic string" (2026).

The workflow first solves the paper's scans, as ordinary studies. This package then does the rest:

catalogue.py           lists the paper's studies, tables and figures
tables.py, figures.py  make those from the studies' levels, with `curves.py`
basis_checks.py        repeats the supplement's checks of the Galerkin basis
residuals.py           evaluates the second-order solver's residuals at the exact levels
vortex_checks.py       measures what the paper states and no study tests
as_published.py        recomputes the vortex's numbers with the second solver, `offset_vortex.py`
equations/             derives the paper's equations with SymPy
claims/                holds every printed number and statement, and judges each
summary.py, report.py  state the verdict, as text and as a page
compare.py             compares a run's tables and figures with our stored ones
"""
