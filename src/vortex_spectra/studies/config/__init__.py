"""From YAML files and overrides to the checked settings of a run.

`reader.py` reads YAML as text. `load.py` merges the files and validates them against `model.py`,
whose parts are in `background.py`, `equation.py`, `claim.py` and `values.py`.
"""
