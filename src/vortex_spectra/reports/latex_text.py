"""Write a user's text so that LaTeX prints it, with no package and whatever it holds."""

import re
import unicodedata

#: The Greek letters for which LaTeX has a command. Omicron is an o.
SMALL_GREEK = "αβγδζηθικλμνξπρστυχψω"
GREEK_CAPITALS = "ΓΔΘΛΞΠΣΥΦΨΩ"
#: The other capitals look like Latin ones.
LIKE_LATIN = dict(zip("ΑΒΕΖΗΙΚΜΝΟΡΤΧο", "ABEZHIKMNOPTXo", strict=True))
#: Other characters that LaTeX has only in math mode.
SIGNS = {
    **{"−": "-", "×": r"\times", "±": r"\pm", "·": r"\cdot", "°": r"^\circ", "∞": r"\infty"},
    **{"≈": r"\approx", "≤": r"\le", "≥": r"\ge", "≠": r"\ne", "→": r"\to", "√": r"\surd"},
    **{"ħ": r"\hbar", "ℏ": r"\hbar", "ℓ": r"\ell", "∂": r"\partial", "′": "'", "½": "1/2"},
    **{"µ": r"\mu", "ε": r"\varepsilon", "ϵ": r"\epsilon", "φ": r"\varphi", "ϕ": r"\phi"},
    **{"ϑ": r"\vartheta", "ς": r"\varsigma", "ϱ": r"\varrho"},
}
#: Characters that LaTeX has in text mode.
LETTERS = {
    "ß": r"\ss{}",
    "ø": r"\o{}",
    "ł": r"\l{}",
    "–": "--",
    "—": "---",
    "’": "'",
    "…": r"\dots{}",
}
#: Each combining accent, and its command.
ACCENTS = dict(zip("\u0300\u0301\u0302\u0303\u0308\u030a\u030c\u0327", "`'^~\"rvc", strict=True))
#: A text with a word of this many characters may break anywhere, as a formula or a path must.
LONG_WORD = 30


def latex_text(text: str, breakable: bool = False) -> str:
    """Escape a plain text. A character that LaTeX lacks becomes its code, such as (U+4E2D).

    If `breakable`, a line may break anywhere within a very long word.
    """
    parts = [unicodedata.normalize("NFC", text)]
    if breakable and re.search(rf"\S{{{LONG_WORD}}}", text):
        # A break is allowed after every 12 ASCII characters, and after each other character.
        parts = re.findall(r"[ -~]{1,12}|.", parts[0], re.DOTALL)
    escaped = (re.sub(r"[^A-Za-z0-9 .,:;/()'+=-]", lambda x: _character(x[0]), p) for p in parts)
    return r"\penalty500{}".join(escaped)


def user_latex(source: str) -> str:
    """Return a user's own LaTeX, such as a caption, with what would break the document escaped.

    That is a bare %, & or #, a blank line, and a letter such as α that needs a package. A text with
    no command and no pair of dollar signs is plain, and is escaped whole.
    """
    source = " ".join(unicodedata.normalize("NFC", source).split())
    if "\\" not in source and source.count("$") < 2:
        return latex_text(source)
    # Every second part lies between dollar signs.
    parts = re.split(r"(?<!\\)\$", re.sub(r"(?<!\\)([%&#])", r"\\\1", source))
    for i, part in enumerate(parts):
        convert = _character_in_math if i % 2 else _character
        parts[i] = "".join(x if x.isascii() else convert(x) for x in part)
    return "$".join(parts)


def _character_in_math(character: str) -> str:
    """Return the LaTeX that prints one character between dollar signs."""
    command = _mathematics(character)
    return f"{command} " if command else rf"\mbox{{{_character(character)}}}"


def _character(character: str) -> str:
    """Return the LaTeX that prints one character in text mode."""
    if character in "%_#&":
        return f"\\{character}"
    if character.isascii() and character.isprintable():
        return rf"\texttt{{\char{ord(character)}}}"
    mathematics = _mathematics(character)
    if mathematics:
        return f"${mathematics}$"
    letter, *accents = list(unicodedata.normalize("NFD", character))
    if letter.isascii() and letter.isalpha() and len(accents) == 1 and accents[0] in ACCENTS:
        return f"\\{ACCENTS[accents[0]]}{{{letter}}}"
    return (LETTERS | LIKE_LATIN).get(character, f"(U+{ord(character):04X})")


def _mathematics(character: str) -> str | None:
    """Return the LaTeX for a character that only math mode has, or else None."""
    if character in SIGNS:
        return SIGNS[character]
    name = unicodedata.name(character, "")
    if character in SMALL_GREEK + GREEK_CAPITALS:
        # Unicode names it as in GREEK SMALL LETTER LAMDA.
        command = name.split()[-1].lower().replace("lamda", "lambda")
        return f"\\{command.capitalize() if character in GREEK_CAPITALS else command}"
    on_baseline = unicodedata.normalize("NFKC", character).replace("−", "-")
    if name.startswith(("SUBSCRIPT", "SUPERSCRIPT")) and on_baseline.isascii():
        return f"{{}}{'_' if name.startswith('SUB') else '^'}{{{on_baseline}}}"
    return None
