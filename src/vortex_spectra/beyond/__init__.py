"""Questions past the paper, each with a folder of its own.

A folder has the `figure.py` and the `findings.py` of its question, and a `search.py` if that needs
further solves. `catalogue.py` lists them. The other modules here serve several questions.
"""
