"""Print measurements beside their limits.

A limit lies about 1.4 times from what the code does today. A ratio moves by a fifth from run to
run, and so clears it, while a cost that has doubled does not. Only `growth.py` divides by a time
of ours, since it asks how one call compares with its neighbour.
"""

import numpy as np


def report(rows):
    """Take rows of a name, a value, >= or <=, and the limit. Return 1 if any limit is broken."""
    broken = 0
    for name, value, relation, limit in rows:
        holds = value >= limit if relation == ">=" else value <= limit
        broken += not holds
        print(f"{name:76} {value:8.3g}   {relation} {limit:<6g} {'holds' if holds else 'BROKEN'}")
    return int(broken > 0)


def yardstick():
    """A fixed piece of NumPy work, about as long as a bare call. No change of ours moves it."""
    x = np.linspace(0.1, 1, 200)
    for _ in range(1000):
        x = np.sqrt(x * x + 1e-3)
