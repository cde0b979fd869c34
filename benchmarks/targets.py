"""Print measurements beside their targets."""


def report(rows):
    """Return the exit status: 1 if any target is missed."""
    missed = 0
    for name, value, relation, target in rows:
        met = value >= target if relation == ">=" else value <= target
        missed += not met
        print(
            f"{name:52} {value:7.2f}   target {relation} {target:<5g} {'met' if met else 'MISSED'}"
        )
    return int(missed > 0)
