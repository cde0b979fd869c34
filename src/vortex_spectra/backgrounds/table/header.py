"""Find which columns are r, N and L, and never pass over a header that names others."""

import re

from vortex_spectra.errors import InputError
from vortex_spectra.inputs.checks import brief
from vortex_spectra.io.text_table import (
    DELIMITERS,
    number,
    split_fields,
    without_comment_mark,
)

NAMES = ("r", "N", "L")
#: What may follow a column's name: N(r), r [1/eη].
BRACKETS = re.compile(r" ?(?:\([^()]*\)|\[[^][]*\])")
#: A name with its column's number: 2:N, (2) N, column 2: N.
NUMBERED = re.compile(
    r"(?:^|[\s,;])(?:\(|\[|col(?:umn|\.)? ?)?(\d{1,3})(?: ?[:=]|[.)\]]) ?([^\W\d][^\s,;]*)", re.I
)
#: A function of r, N or L that is not the quantity itself: N^2, L/r, N2.
ALTERED = re.compile(r"[rNL](?:[\^*/²\d]|_?sq).*|(?:ln|log|exp|sqrt)_?[NL]?")
#: A line with one of these words is a title, however many words it has.
_WORDS = """the of by for from with my our on in to is are at this cosmic string vortex metric table
data output run test created generated written solution profile profiles results"""
PROSE = frozenset(_WORDS.split())


def match_names(names: list[str]) -> list[int] | None:
    """Return the positions of r, N and L among column names, or None if one is absent."""
    names = [
        re.sub(r"""^(["'$])(.*)\1$""", r"\2", BRACKETS.sub("", name).strip()) for name in names
    ]
    found = [
        [i for i, name in enumerate(names) if name == wanted]
        or [i for i, name in enumerate(names) if name.lower() == wanted.lower()]
        for wanted in NAMES
    ]
    if not all(found):
        return None
    for wanted, positions in zip(NAMES, found, strict=True):
        if len(positions) > 1:
            raise InputError(f"its header is ambiguous, as it names {wanted} more than once")
    return [positions[0] for positions in found]


def readings(line: str, delimiter: str | None) -> list[list[str]]:
    """Return the ways in which a line may list names. A line that assigns values lists none."""
    comment = without_comment_mark(line)
    text = line if comment is None else comment
    numbered = NUMBERED.findall(text)
    if len(numbered) > 2:
        return [[name for _, name in sorted(numbered, key=lambda pair: int(pair[0]))]]
    text = re.sub(r"(?i)^\s*(?:variables|columns|fields|names) ?=", "", text)
    text = BRACKETS.sub("", text)
    if "=" in text and ":" not in text.rpartition("=")[2]:
        return []
    parts = dict.fromkeys((text, text.rpartition(":")[2]))
    return [
        split_fields(part, mark)
        for part in parts
        for mark in dict.fromkeys((delimiter, *DELIMITERS))
    ]


def is_header(line: str, delimiter: str | None) -> bool:
    """Tell whether a line names r, N and L, and little else that could be prose."""
    if "l" not in line.lower() or "n" not in line.lower():
        return False
    return any(
        match_names(names) and not PROSE & {x.lower() for x in names}
        for names in readings(line, delimiter)
    )


def find_columns(
    preamble: dict[int, str], delimiter: str | None, widths: range, labelled_rows: bool
) -> list[int]:
    """Read the header nearest the data. Without any, three columns are r, N and L.

    Args:
        preamble: The lines that may hold it, by their index.
        widths: The numbers of names that would fit the rows, which may end in empty cells.
        labelled_rows: Whether the first column only labels the rows, as R writes them.
    """
    lines = {i: readings(line, delimiter) for i, line in reversed(preamble.items())}
    # Some programs name one column on each line.
    numbered = [
        pair for line in preamble.values() for pair in NUMBERED.findall(line.lstrip("#%!/"))
    ]
    if len(numbered) == len(dict(numbered)) in widths:
        lines[max(preamble)].append(
            [name for _, name in sorted(numbered, key=lambda pair: int(pair[0]))]
        )
    for options in lines.values():
        for names in options:
            fits = len(names) in widths or (names[-1] == "" and len(names) - 1 in widths)
            skipped = int(not fits and labelled_rows and len(names) + 1 in widths)
            columns = match_names(names) if fits or skipped else None
            if columns and max(columns) < widths[-1]:
                return [column + skipped for column in columns]
    for i, options in lines.items():
        for names in options:
            if _are_other_names(names, widths):
                raise InputError(
                    f"its header, in line {i + 1}, must name r, N and L, but has "
                    f"{brief(', '.join(names))[1:-1]}. If the columns are these three, add the "
                    "line '# r N L' above the rows"
                )
    if widths[0] != len(NAMES):
        raise InputError(
            f"it is ambiguous, as it has {widths[0]} columns and no header with a name for each. "
            "Add a header that names r, N and L, or keep those three alone"
        )
    # A sentence may still give their order, as in "r, L and N of my string".
    for i in (i for i, options in lines.items() if options):
        named = [word for word in re.split(r"[\s,;.#%!]+", preamble[i]) if word in NAMES]
        if sorted(named) == sorted(NAMES):
            return [named.index(name) for name in NAMES]
    return [0, 1, 2]


def _are_other_names(names: list[str], widths: range) -> bool:
    words = [name.strip(",;") for name in names if name]
    present = {word for word in words if word in NAMES}
    if len(present) == 2 and any(ALTERED.fullmatch(word) for word in words):
        return True
    prose = any(number(word) is not None for word in words) or PROSE & set(
        " ".join(words).lower().split()
    )
    return (
        len(words) in widths
        and not (prose and len(present) < 2)
        and all(re.search(r"[^\W\d]", x) for x in words)
    )
