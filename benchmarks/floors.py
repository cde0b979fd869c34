"""Print measurements beside their floors.

A floor lies about 1.4 times from what the code does today. A ratio moves by a fifth from run to
run, and so clears it, while a cost that has doubled does not.
"""


def report(rows):
    """Take rows of a name, a value, >= or <=, and the floor. Return 1 if any floor is broken."""
    broken = 0
    for name, value, relation, floor in rows:
        holds = value >= floor if relation == ">=" else value <= floor
        broken += not holds
        print(f"{name:54} {value:8.3g}   {relation} {floor:<6g} {'holds' if holds else 'BROKEN'}")
    return int(broken > 0)
