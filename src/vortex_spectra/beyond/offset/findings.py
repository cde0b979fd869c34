"""The findings on the offset c."""

from collections.abc import Iterator

import pandas as pd

from vortex_spectra.beyond.finding import Finding

#: Wave functions have no error bar. So far out in a state's tail, we trust one digit.
TAIL_ERROR = 0.1


def outside_the_core(rows: pd.DataFrame) -> Iterator[Finding]:
    """Report the shift of the innermost and of the outermost state, and what c explains of it."""
    for row in rows.iloc[[0, -1]].to_dict("records"):
        name, at = f"offset_{{}}_j{row['j']:g}", f"n = 0, j = {2 * row['j']:g}/2, s = −1"
        error, inside = row["shift_error"], row["in_core"]
        yield Finding(name.format("shift"), row["shift"], error, f"Shift on the string, {at}")
        words = f"Shift on a bare cone with the offset c alone, {at}"
        yield Finding(name.format("cone_shift"), row["offset_shift"], error, words)
        words = f"Probability within twice the core radius, {at}"
        yield Finding(name.format("probability"), inside, TAIL_ERROR * inside, words)
