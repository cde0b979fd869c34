"""Make a report in this process, read its mathematics back, and open it in a browser."""

import html
import json
import os
import re
import shutil
from xml.etree import ElementTree

import numpy as np
from helpers import ROOT, run

from vortex_spectra.cli.judge import tables_of
from vortex_spectra.reports.report import render_report
from vortex_spectra.studies.config.load import load_settings

# On Ubuntu, only the first has a sandbox that a user other than root can use.
BROWSER = shutil.which("google-chrome") or shutil.which("chromium")
#: A frame gives the page a screen of any size, where a window has a least width.
FRAME = """<iframe style="width: {width}px; height: {height}px; border: 0" srcdoc="{page}"
onload="const page = this.contentDocument;
page.querySelectorAll('details').forEach(x => x.open = true);
page.fonts.ready.then(() => document.body.textContent = JSON.stringify({expression}))"></iframe>"""
#: How many of the page and its tables scroll sideways.
SCROLLING = """[page.documentElement, ...page.querySelectorAll('.scroll')].filter(
x => x.scrollWidth > x.clientWidth).length"""


def solved(configuration):
    """Return the settings and the results of a configuration, which is a mapping or a file."""
    settings = load_settings(ROOT / "config/config.yaml", configuration, {"paper": False})
    threshold = settings["leakage"]["threshold"]
    return settings, {name: tables_of(x, threshold) for name, x in settings["studies"].items()}


def report_of(configuration):
    return render_report(*solved(configuration))


def text_of(page):
    return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", page)).split())


def browse(folder, *options):
    command = [BROWSER, "--headless", "--disable-gpu", "--disable-background-networking"]
    command += ["--disable-component-update", "--disable-sync", "--no-first-run"]
    if os.geteuid() == 0:
        command.append("--no-sandbox")
    return run([*command, f"--user-data-dir={folder}/user", *options])


def measured(folder, page, width, height, expression):
    """Return the value of an expression in JavaScript, in which `page` is the document."""
    frame = FRAME.format(width=width, height=height, page=html.escape(page), expression=expression)
    (folder / "frame.html").write_text(f'<meta charset="utf-8">{frame}')
    said = browse(folder, "--virtual-time-budget=5000", "--dump-dom", folder / "frame.html")
    return json.loads(re.search(r"<body>(.*)</body>", said)[1])


# MathML as Python. A symbol becomes v("its text", r), and the other names are those of `NAMES`.

MATH = r"<math[^>]*>(?:(?!</math>).|</math><wbr>)*</math>"
SIGNS = {"−": "-", "⋅": "*", "≥": ">=", "≤": "<=", "≠": "!=", "=": "=="}
WORDS = {"π": "np.pi", "∞": "np.inf", "i": "1j", "ln": "np.log", "sgn": "np.sign"}
WORDS |= {x: f"np.{x}" for x in ("exp", "sin", "cos", "tan", "sinh", "cosh", "tanh")}
WORDS |= {"min": "min", "max": "max"}


def as_python(markup):
    """Return a page's text, with each formula as Python between guillemets."""

    def source(formula):
        root = ElementTree.fromstring(f"<row>{re.sub('</?math[^>]*>|<wbr>', '', formula[0])}</row>")
        return f"«{html.escape(_row(root))}»"

    return text_of(re.sub(MATH, source, str(markup)))


def _row(element):
    parts = list(element)
    tags, texts = [x.tag for x in parts], [x.text for x in parts]
    if texts[-1:] == ["′"]:
        return f"derivative(lambda r: {_node(parts[0])}, r)"
    if texts[:1] == ["|"]:
        return f"abs({_node(parts[1])})"
    if texts[:1] == ["d"] and len(parts) == 2:
        return f"d({''.join(parts[1].itertext())!r})"
    if texts[:1] == ["{"]:
        (chosen, condition), (other, _) = parts[1]
        return f"1.0*np.where({_node(condition[1])}, {_row(chosen)}, {_row(other)})"
    if tags[1:2] == ["mtable"]:
        return f"Matrix({', '.join(_row(cell) for line in parts[1] for cell in line)})"
    if tags[0] == "munder" and parts[0][0].text == "lim":
        return f"limit(lambda r: {_node(parts[1])}, {_node(parts[0][1][2])})"
    if tags[0] == "munder":
        return f"total({_node(parts[1])})"
    if tags[0] == "msubsup" and parts[0][0].text == "∫":
        return f"integral(lambda r: {_node(parts[1])}, {_node(parts[0][1])}, {_node(parts[0][2])})"
    if (
        tags[0] == "msup"
        and WORDS.get(parts[0][0].text, "").startswith("np.")
        and tags[1:] == ["mrow"]
    ):
        return f"({WORDS[parts[0][0].text]}{_node(parts[1])}**{_node(parts[0][1])})"
    return "".join(map(_node, parts))


def _node(element):
    text = "".join(element.itertext())
    match element.tag:
        case "mrow":
            return f"({_row(element)})"
        case "mn":
            return text
        case "mo" | "mtext":
            return SIGNS.get(text, text.replace("\xa0", " "))
        case "mspace":
            return "*" if element.get("width") != "1em" else ";"
        case "mfrac":
            return f"({_node(element[0])}/{_node(element[1])})"
        case "msqrt":
            return f"np.sqrt({_row(element)})"
        case "msup" if element[1].text == "⊤":
            return f"{_node(element[0])}.T"
        case "msup" if element[0].tag == "mrow" and "".join(element[0].itertext()) == ")":
            return f")**{_node(element[1])}"
        case "msup" if element[1].tag == "mrow":
            return f"({_node(element[0])}**{_node(element[1])})"
    return WORDS.get(text) or f"v({text!r}, r)"


class Matrix:
    """A 2×2 matrix of functions of r, which multiplies a pair of them."""

    def __init__(self, *entries):
        self.entries = entries

    @property
    def T(self):
        a, b, c, d = self.entries
        return Matrix(a, c, b, d)

    def __neg__(self):
        return Matrix(*(-x for x in self.entries))

    def __mul__(self, pair):
        (a, b, c, d), (first, second) = self.entries, pair
        return np.array([a * first + b * second, c * first + d * second])


def derivative(function, r):
    h = 1e-3 * r
    return (8 * (function(r + h) - function(r - h)) - function(r + 2 * h) + function(r - 2 * h)) / (
        12 * h
    )


def integral(function, start, end):
    nodes, weights = np.polynomial.legendre.leggauss(40)
    r = start + np.multiply.outer((nodes + 1) / 2, end - start)
    return weights @ function(r) * (end - start) / 2


NAMES = {
    "np": np,
    "Matrix": Matrix,
    "derivative": derivative,
    "integral": integral,
    "limit": lambda function, end: function(np.clip(np.array([end]), 1e-9, 1e7)),
    "total": np.sum,
    "d": lambda coordinate: 1.0,
}
