"""State in typeset mathematics what a study has solved, for a reader who has only the report.

    symbols.py      the table that typesets a study's names and values, and its glossary
    passage.py      headed passages of sentences and equations, and the algebra of optional terms
    vocabulary.py   the symbols of each kind of study, with their meanings
    metric.py       the line element, and each kind of background
    particle.py     the particle, its radial equation and its boundary conditions
    equation.py     a typed equation, with the ends that we found

Our equations are texts in the formula language, which `reports/mathml.py` typesets. No solver reads
them. `tests/reports/test_model.py` reads them back from the page, and solves them anew.
"""
