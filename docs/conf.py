"""Sphinx's settings for `make docs`.

The source folder is the repository itself. So the README is the front page, and every link between
the pages is the same here as on GitHub.
"""

import re
import shutil
from pathlib import Path
from typing import Any

from docutils import nodes
from latex2mathml.converter import convert

from vortex_spectra import __version__

project, release = "vortex-spectra", __version__
root_doc = "README"
include_patterns = [
    "README.md",
    "CHANGELOG.md",
    "docs/*.md",
    "config/README.md",
    "resources/README.md",
]
extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon", "sphinx.ext.viewcode"]

myst_enable_extensions = ["html_image"]
myst_fence_as_directive = ["math"]
myst_heading_anchors = 3
highlight_language = "text"
smartquotes_action = "D"

default_role = "literal"
add_module_names = False
autodoc_typehints = "none"
autodoc_member_order = "bysource"
napoleon_use_ivar = True
napoleon_custom_sections = [("Warns", "params_style")]

html_theme = "furo"
html_title = f"{project} {release}"
html_show_copyright = html_copy_source = False
html_math_renderer = "mathml"
html_static_path, html_css_files = ["static"], ["manual.css"]


def add_contents(app: Any, page: str, source: list[str]) -> None:
    """Turn each table of pages in the README's last section into a part of the sidebar."""
    if page == root_doc:
        for part in source[0].partition("\n## Manual")[2].split("\n### ")[1:]:
            caption = part.partition("\n")[0]
            pages = "\n".join(re.findall(r"^\| \[.*?\]\((.*?)\.md\)", part, re.MULTILINE))
            source[0] += f"\n```{{toctree}}\n:caption: {caption}\n:hidden:\n\n{pages}\n```\n"


def link_to_source(app: Any, page: str, source: list[str]) -> None:
    """Point each function in the table of equations to its highlighted source, and not to its file.

    The source gets a page only if something describes it, so we do that out of sight. The search
    passes over a bare number, unless it is an entry of the index.
    """
    if page != "docs/equations":
        return
    hidden = []

    def link(found: re.Match[str]) -> str:
        numbers, start, name, path = found.groups()
        module = path.replace("/", ".")
        member = name.removeprefix(f"{module}.")
        # An attribute has no place of its own in the highlighted source, and its class stands in.
        code = Path(app.srcdir, f"src/vortex_spectra/{path}.py").read_text()
        member = member if f"def {member.partition('.')[2]}(" in code else member.partition(".")[0]
        hidden.append(
            f".. py:function:: {member}\n   :module: vortex_spectra.{module}\n   :no-index:\n"
        )
        hidden.extend(f".. index:: {number}\n" for number in re.findall(r"\w+", numbers))
        target = f"../_modules/vortex_spectra/{path}.html#{member}"
        return f'| {numbers} {start}<a href="{target}"><code>{name}</code></a>'

    row = r"^\| (\([^|]*) (\|[^|]*\| )\[`(.*)`\]\(\.\./src/vortex_spectra/(.*)\.py\)"
    source[0] = re.sub(row, link, source[0], flags=re.MULTILINE)
    described = "\n".join(hidden)
    source[0] += f"\n````{{container}} unseen\n```{{eval-rst}}\n{described}\n```\n````\n"


def module_of_source(app: Any, module: str, attribute: str) -> str | None:
    """Keep a member in the module that the table names. Sphinx cannot trace a property to it."""
    return module if module.startswith("vortex_spectra.") else None


def write_equation(writer: Any, equation: nodes.Element) -> None:
    """Typeset as MathML, which a browser shows without a script or a network."""
    text = re.sub(r"\\(?:begin|end)\{gathered\}", "", equation.astext())
    for line in filter(str.strip, text.split("\\\\")):
        # Browsers would shrink a prime that is a superscript, and set no space around sin or cos.
        plain = line.replace("''", "″").replace("'", "′")
        spaced = re.sub(r"(\\(?:sin|cos|tanh|ln)(?:\^\d)?)", r"\\, \1 \\,", plain)
        typeset = convert(spaced, display="block")
        writer.body.append(f'<div class="equation">{typeset}</div>')
    raise nodes.SkipNode


def write_symbols(writer: Any, symbols: nodes.Element) -> None:
    """Typeset mathematics within a line of text."""
    writer.body.append(convert(symbols.astext()))
    raise nodes.SkipNode


def copy_front_page(app: Any, error: Exception | None) -> None:
    """A browser or a web server looks for index.html."""
    if error is None:
        shutil.copy(Path(app.outdir, f"{root_doc}.html"), Path(app.outdir, "index.html"))


def setup(app: Any) -> None:
    """Register the functions above with Sphinx."""
    app.connect("source-read", add_contents)
    app.connect("source-read", link_to_source)
    app.connect("viewcode-follow-imported", module_of_source)
    app.add_html_math_renderer("mathml", (write_symbols, None), (write_equation, None))
    app.connect("build-finished", copy_front_page)
