"""State in typeset mathematics what a study has solved, for a reader who has only the report.

    symbols.py    the symbol, the meaning and the values of each name of a study
    passage.py    headed passages of sentences and equations, and the algebra of optional terms
    metric.py     the line element and each kind of background
    particle.py   the particle, its radial equation and its boundary conditions

The equations are texts in the formula language, which `reports/mathml.py` typesets. No solver
reads them. `tests/reports/test_model.py` reads them back from the page, and solves them anew.
"""
