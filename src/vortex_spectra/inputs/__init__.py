"""What every layer needs to accept a user's input.

`checks.py` checks single arguments, after `quantities.py` has stripped their units, and `ranges.py`
checks lists and ranges. `hints.py` answers a misnamed key. `limits.py` holds the limits on size,
and `parameters.py` the declaration of a parameter.
"""
