"""What every HTML page shares: the templates' environment, the font, and the record of the run.

A page shows without any other file. Its figures and its font are embedded, and it loads nothing.
"""

import base64
import os
import re
import struct
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import quote

import jinja2
import yaml
from markupsafe import Markup, escape

from vortex_spectra.functions.formula import number_from
from vortex_spectra.inputs.ranges import RANGE_ENDS
from vortex_spectra.io.provenance import NUMERICS, PACKAGE, commit, versions, workflow_folder
from vortex_spectra.studies.notices import study_notices
from vortex_spectra.studies.product import Section

MATH_FONT = PACKAGE / "reports" / "font" / "latin-modern-math-subset.woff"
#: The resolution of our PNG files, in dots per inch.
DPI = 300
#: A figure that is wider than this, in inches, has several panels side by side.
WIDEST_PANEL = 4.5
#: The keys of a configuration whose value may be the path of a file.
PATH_KEYS = ("path", "printed")


class Picture(NamedTuple):
    """A PNG image for an <img> element."""

    url: str
    #: In inches.
    width: float

    @property
    def is_wide(self) -> bool:
        return self.width > WIDEST_PANEL


def picture(png: bytes, dpi: float = DPI) -> Picture:
    """Embed a PNG image."""
    # The header of the format holds the width in pixels at this place.
    (pixels,) = struct.unpack_from(">I", png, 16)
    return Picture(_data_url("image/png", png), pixels / dpi)


def _data_url(media_type: str, content: bytes) -> str:
    """Return a URL that holds the content itself."""
    return f"data:{media_type};base64,{base64.b64encode(content).decode()}"


def render_page(template: str, settings: Section, **context: Any) -> str:
    """Fill a template of the package that extends `reports/page.html.j2`."""
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(PACKAGE),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=_keep_percent_signs,
    )
    environment.filters |= {"subscripts": subscripts, "link": quote}
    return environment.get_template(template).render(
        settings=settings,
        math_font=_data_url("font/woff", MATH_FONT.read_bytes()),
        commit=commit(),
        versions=versions(*NUMERICS, "matplotlib", "snakemake"),
        configuration=configuration_text(settings),
        **context,
    )


def render_products(template: str, folder: Path, settings: Section, **context: Any) -> str:
    """Fill a template that shows the workflow's figures and tables, from a folder of results."""
    return render_page(
        template,
        settings,
        picture=lambda path: picture((folder / path).read_bytes()),
        notices=lambda names: study_notices(folder, {x: settings["studies"][x] for x in names}),
        sources=Sources(folder),
        **context,
    )


def subscripts(text: str) -> Markup:
    """Typeset a symbol such as M_U in one of our own sentences."""
    escaped = str(escape(_keep_percent_signs(text)))
    return Markup(re.sub(r"(?<=\b\w)_(\w+)", r"<sub>\1</sub>", escaped))


def _keep_percent_signs(value: Any) -> Any:
    """Keep a line from breaking between a number and its %."""
    return value.replace(" %", "\N{NO-BREAK SPACE}%") if isinstance(value, str) else value


def configuration_text(settings: Section) -> str:
    """Return the configuration as YAML with which the run can be repeated.

    Empty keys are left out, and numbers stand as the user typed them. An absolute path is cut to
    its file name, so the YAML must be saved in the same folder as those files.
    """
    studies = {
        name: _as_typed(study, "", settings["spellings"].get(name, {}))
        for name, study in settings["studies"].items()
    }
    others = {key: x for key, x in settings.items() if key not in ("studies", "spellings")}
    tidy = _as_typed(others, "", {}) | {"studies": studies}
    return yaml.safe_dump(tidy, sort_keys=False, default_flow_style=None, allow_unicode=True)


def _as_typed(value: Any, key: str, spellings: Mapping[str, list[str]]) -> Any:
    """Turn a validated value back into the short form that a user would type, recursively.

    Args:
        value: A part of the configuration.
        key: The key that holds it. The ends `from` and `to` of a range count under the range's key.
        spellings: For each key, the texts of its numbers that were not plain decimals, such as
            "1/2".
    """
    if isinstance(value, dict):
        # For `levels`, None asks for all of them.
        value = {name: "all" if name == "levels" and x is None else x for name, x in value.items()}
        return {
            name: _as_typed(x, key if name in RANGE_ENDS else name, spellings)
            for name, x in value.items()
            if x is not None and x not in ("", [], {})
        }
    if isinstance(value, list):
        members = [_as_typed(x, key, spellings) for x in value]
        # A single value stands for a list of one, but `claims` must always be a list.
        return members[0] if len(members) == 1 and key != "claims" else members
    if isinstance(value, float):
        texts = (text for text in spellings.get(key, ()) if number_from(text) == value)
        return next(texts, int(value) if value.is_integer() and abs(value) < 1e6 else value)
    if key in PATH_KEYS and isinstance(value, str) and Path(value).is_absolute():
        return Path(value).name
    return value


class Sources:
    """Links from a page in a folder of results to the code and the manual behind it."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder.resolve()

    def file(self, name: str) -> str:
        """Link a file of the project, or return "" if it is not there. A wheel has no manual."""
        path = workflow_folder() / name
        return self._link(path) if path.is_file() else ""

    def rule(self, name: str) -> str:
        """Link the file that defines a rule."""
        files = sorted(workflow_folder().glob("workflow/rules/*.smk"))
        return self._link(next(x for x in files if f"rule {name}:" in x.read_text("utf-8")))

    def function(self, dotted: str) -> str:
        """Link the module that defines a function or a class of the package."""
        parts = dotted.split(".")[1:]
        modules = (PACKAGE.joinpath(*parts[:end]) for end in range(1, len(parts)))
        return self._link(next(filter(Path.is_file, (x.with_suffix(".py") for x in modules))))

    def _link(self, path: Path) -> str:
        """Return the URL of a file, relative to the folder of results."""
        return quote(os.path.relpath(path.resolve(), self.folder))
