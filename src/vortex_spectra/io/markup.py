"""Turn the markup of a pasted table, in LaTeX, Markdown or Unicode, into plain text.

Only the commands that are listed here are removed. Any other stays in its cell, which is then
refused. A general converter would drop it and keep its argument, and so join a footnote's number
to the digits before it.
"""

import re
import unicodedata
from collections.abc import Iterator
from itertools import pairwise

from vortex_spectra.errors import InputError

#: The widest cell that a table may declare, which bounds the memory that its copies take.
MAX_SPAN = 1000

#: A group in braces, with up to two more levels inside it.
_GROUP = r"\{(?:[^{}]|\{(?:[^{}]|\{[^{}]*+\})*+\})*+\}"
#: An optional argument, in square brackets.
_OPTION = r"(?:\[[^][]*+\])?"
#: The end of a command's name.
_END = r"(?![a-zA-Z])"
#: From a % that is not escaped to the end of its line. The group is any \\ before it.
_LATEX_COMMENT = re.compile(r"(?<!\\)((?:\\\\)*)%.*")
_ENVIRONMENT = r"\{(?:tabular[x*y]?|longtable|array|tblr)\}"
_BEGIN_TABULAR = re.compile(rf"\\begin{_ENVIRONMENT}{_OPTION}(?:{_GROUP}{_OPTION}){{1,2}}")
_END_TABULAR = re.compile(rf"\\end{_ENVIRONMENT}")
_END_OF_ROW = re.compile(rf"(?:\\\\\*?|\\tabularnewline|\\cr{_END}){_OPTION}")
_MULTICOLUMN = re.compile(rf"\\multicolumn\s*\{{(\d{{1,9}})\}}\s*{_GROUP}")
#: Commands that print nothing of a cell's value, with their arguments.
_INVISIBLE = re.compile(
    rf"\\(?:[hv]?phantom|[hv]space\*?|(?:cell|row|text)?color|cline|hhline|noalign|label|cite[pt]?"
    rf"|(?:table)?footnote|tablenotemark|tnote|caption|begin|end){_OPTION}{_GROUP}"
    rf"|\\cmidrule{_OPTION}(?:\(\w*\))?{_GROUP}"
    rf"|\\rule{_OPTION}{_GROUP}{_GROUP}"
    rf"|\\multirow{_OPTION}\{{\d+\}}(?:{_GROUP}|\*)"
    rf"|\\(?:(?:top|mid|bottom|col|bot)rule|addlinespace|footnotemark|num|tablenum){_END}{_OPTION}"
    # The rules and gaps of journals' classes, and the breaks that Scientific WorkPlace inserts.
    rf"|\\(?:br|mr|[bmn]s|tableline|hdashline|allowbreak){_END}"
    rf"|\\Xhline{_GROUP}|\\specialrule{_GROUP}{_GROUP}{_GROUP}"
    rf"|\\(?:hline|end(?:first)?head|end(?:last)?foot|centering|strut|left|right|displaystyle){_END}"
    # These only choose a font or a box, so their argument stays.
    rf"|\\(?:(?:text|math)(?:bf|it|rm|sf|tt)|text|bm|boldsymbol|boldmath|emph|underline|mbox"
    rf"|ensuremath|makecell|thead|bf|it|rm|bfseries|itshape|small|footnotesize){_END}"
    r"|\\[!()]|\$"
)
_FRACTION = re.compile(rf"\\(?:[tds]|nice)?frac\s*({_GROUP}|\d)\s*({_GROUP}|\d)")
#: What each command prints. Greek letters are looked up by name.
_SYMBOLS = {
    **dict.fromkeys(("times", "cdot"), "×"),
    **dict.fromkeys(("ldots", "cdots", "dots", "textemdash", "textendash"), "—"),
    **dict.fromkeys(("dagger", "ddagger", "dag", "ddag", "ast", "star"), "†"),
    **dict.fromkeys((",", ";", ":", " ", "quad", "qquad"), " "),
    **{"pm": "±", "ell": "l", "textminus": "-", "textsuperscript": "^", "%": "%", "_": "_"},
    **dict.fromkeys(("backslash", "textbackslash", "setminus"), "\\"),
}
_SUPERSCRIPTS = re.compile("[⁺⁻⁰¹²³⁴-⁹ᵃᵇᶜᵈᵉ]+")
_VULGAR_FRACTIONS = re.compile("[¼-¾⅐-⅞]")
#: Typeset signs and spaces, each with the one that stands for it here.
_LOOKALIKES = str.maketrans(
    {"−": "-", "⁄": "/", "·": "×", "⋅": "×", "\ufeff": "", "\u200b": ""}
    | dict.fromkeys("\xa0\u2002\u2003\u2007\u2009\u200a\u202f", " ")
)


def plain_text(text: str) -> str:
    r"""Return a cell without its markup: `$\mathbf{1.7}\times10^{-1}$` as `1.7×10^-1`."""
    if "\\" in text or "$" in text or "{" in text:
        text = _FRACTION.sub(_fraction, _INVISIBLE.sub("", text))
        text = re.sub(rf"\\(?:diag|backslash)box{_OPTION}({_GROUP})", r"\1\\backslash", text)
        text = re.sub(rf"\\sqrt\s*({_GROUP}|\d)", r"sqrt(\1)", text)
        text = re.sub(r"\\([a-zA-Z]+|.)", _symbol, text)
        text = text.replace("{", "").replace("}", "").replace("~", " ")
    if "**" in text:
        text = re.sub(r"(?<![\w)])\*\*([^*]+)\*\*", r"\1", text)
    if not text.isascii():
        text = _SUPERSCRIPTS.sub(lambda x: "^" + unicodedata.normalize("NFKC", x[0]), text)
        text = _VULGAR_FRACTIONS.sub(
            lambda x: _gap_before(x) + unicodedata.normalize("NFKC", x[0]), text
        )
        # A typeset minus may stand apart from its digits.
        text = re.sub(r"−\s(?=\d)", "-", text).translate(_LOOKALIKES)
    return text.strip()


def _gap_before(fraction: re.Match[str]) -> str:
    """Return a space if a digit precedes the fraction, so that 1½ never becomes 11/2."""
    start = fraction.start()
    return " " if start and fraction.string[start - 1].isdigit() else ""


def _fraction(command: re.Match[str]) -> str:
    r"""Write \frac{1}{2} as 1/2, and \frac{n+1}{2} as (n+1)/2."""
    parts = [part.strip("{} ") for part in command.groups()]
    bracketed = [part if re.fullmatch(r"-?\w+", part) else f"({part})" for part in parts]
    return _gap_before(command) + "/".join(bracketed)


def _symbol(command: re.Match[str]) -> str:
    """Return the character that a command prints, or the command itself if it is unknown."""
    name = command[1]
    if name in _SYMBOLS:
        return _SYMBOLS[name]
    size = "CAPITAL" if name[0].isupper() else "SMALL"
    letter = name.removeprefix("var").upper().replace("LAMBDA", "LAMDA")
    try:
        return unicodedata.lookup(f"GREEK {size} LETTER {letter}")
    except KeyError:
        return command[0]


def latex_rows(lines: list[str]) -> Iterator[tuple[int, list[str]]]:
    """Yield the number of the first line, and the plain cells, of each row of a table in LaTeX.

    A cell that spans several columns is repeated in each. A title is a row of one cell. Comments
    are left out, and so is the text that follows the last `tabular`.
    """
    lines = [_LATEX_COMMENT.sub(r"\1", line) for line in lines]
    if any(map(_END_TABULAR.search, lines)):
        while "&" not in lines[-1] and not _END_TABULAR.search(lines[-1]):
            lines.pop()
    is_in_tabular = False
    # The part of a row that earlier lines hold, and the number of the first of them.
    unfinished, first_line = "", 0
    for number, (line, next_line) in enumerate(pairwise([*lines, ""]), start=1):
        if _BEGIN_TABULAR.search(line):
            is_in_tabular, line = True, _BEGIN_TABULAR.sub(r"\\\\", line)
        if _END_TABULAR.search(line):
            line, after = _END_TABULAR.split(line, maxsplit=1)
            is_in_tabular, line = False, rf"{line} \\ {after}" if "&" in after else line
        # Outside a tabular, the end of a line ends a row too, unless it stands beside an &.
        next_ends_row = next_line.lstrip().startswith("&") and _END_OF_ROW.search(next_line)
        goes_on = is_in_tabular or line.rstrip().endswith("&") or next_ends_row
        parts = _END_OF_ROW.split(line)
        rest = parts.pop() if goes_on and number < len(lines) else ""
        for part in parts:
            yield (first_line if unfinished else number), _latex_cells(f"{unfinished} {part}")
            unfinished = ""
        if _INVISIBLE.sub("", rest).strip():
            first_line = first_line if unfinished else number
            unfinished += f" {rest}"


def _latex_cells(row: str) -> list[str]:
    r"""Split a row into plain cells, with one copy for each column of a \multicolumn."""
    cells = []
    for cell in re.split(r"(?<!\\)&", row):
        span = _MULTICOLUMN.search(cell)
        count = int(span[1]) if span else 1
        if count > MAX_SPAN:
            raise InputError(f"a cell spans more columns than the limit of {MAX_SPAN:,}")
        cells += [plain_text(_MULTICOLUMN.sub("", cell))] * count
    return cells
