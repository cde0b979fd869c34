"""Lay the user's configuration over the paper's, validate it, and find its files.

Both `snakemake` and `vortex-spectra` come through `load_settings`, with the same files and the
same KEY=VALUE texts, and so get the same settings. A `Section` is one mapping of a configuration.

A study is a named scan of parameters. It has a `background` (the metric) and a particle, or else a
user's own `equation`. Its claims are a paper's values or formulas, to be compared with its results.
"""

import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from stat import S_ISREG
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError

from vortex_spectra.backgrounds.kinds import KINDS
from vortex_spectra.errors import InputError
from vortex_spectra.functions.formula import number_from
from vortex_spectra.inputs.checks import brief
from vortex_spectra.inputs.ranges import RANGE_ENDS
from vortex_spectra.particles.kinds import SECTIONS as PARTICLE_SECTIONS
from vortex_spectra.studies import cases
from vortex_spectra.studies.config.background import has_names
from vortex_spectra.studies.config.claim import file_of, require_sound, table_of
from vortex_spectra.studies.config.model import Settings, Study
from vortex_spectra.studies.config.reader import parse, read_yaml
from vortex_spectra.studies.config.values import dotted, explain
from vortex_spectra.studies.product import Section, sections
from vortex_spectra.studies.tables import columns

#: A file, a mapping, or a text KEY=VALUE.
Layer = Path | Section | str
#: The faults that one message lists.
MOST_FAULTS = 10
#: No key of a configuration has more parts than this, even with dots in a study's name.
MOST_KEY_PARTS = 10
INVALID = "The configuration is not valid."

Model = TypeVar("Model", bound=BaseModel)


class _PaperKey(BaseModel):
    """The one key that is read before the rest, since it decides whether the defaults apply."""

    paper: bool = True


def load_settings(
    defaults: Path, *layers: Layer, files: Sequence[Path] = (), rules_may_make_files: bool = False
) -> Section:
    """Return the whole configuration as validated plain data.

    Args:
        defaults: The file of the paper's studies. It is left out if the layers say `paper: false`.
        layers: Each is laid over the defaults and the layers before it.
        files: The files from which a layer that is a mapping was read. A relative path of a table
            is sought beside each layer that is a file and then beside each of these, the last one
            first, and then in the working directory.
        rules_may_make_files: Accept a metric table that does not exist yet. Snakemake then refuses
            it, unless one of the user's rules makes it.

    Raises:
        InputError: The configuration is not valid, or names a file that does not exist.
    """
    overlays = [read_yaml(layer) if isinstance(layer, Path) else layer for layer in layers]
    data = _merge_all({}, overlays)
    if validated(_PaperKey, data, INVALID).paper:
        data = _merge_all(read_yaml(defaults), overlays)
    settings = validated(Settings, data, INVALID).model_dump()
    folders = [x.parent for x in reversed([*files, *layers]) if isinstance(x, Path)]
    for name, study in settings["studies"].items():
        # A configuration that has been validated before brings its spellings along.
        if spellings := _spellings_in([settings["spellings"].get(name), data["studies"].get(name)]):
            settings["spellings"][name] = spellings
        locate_files(
            study.get("background", {}),
            folders,
            f"studies.{name}.background.path",
            rules_may_make_files,
        )
        for i, claim in enumerate(study.get("claims", ())):
            place, path = f"studies.{name}.claims.{i}", file_of(claim)
            if path:
                # A `printed` that is no number is the path of a table of the paper's values.
                claim["printed"] = _locate(path, folders, f"{place}.printed is no number", False)
            table = table_of(claim, cases.tables(study))
            # A claim may name only its table's columns, and the parameters defined by formulas.
            usable_names = [*columns.of_study(study, table), *cases.definitions(study)]
            require_sound(claim, place, usable_names)
    return settings


def validated(
    model: type[Model],
    data: Section,
    heading: str,
    name_place: Callable[[Sequence[Any]], str] = dotted,
) -> Model:
    """Return the data as a Pydantic model, or raise one InputError that lists the faults.

    Its message starts with `heading`. `name_place` names a fault's place, from the keys above it.
    """
    try:
        return model.model_validate(data)
    except ValidationError as error:
        faults = [explain(fault, name_place) for fault in error.errors()[:MOST_FAULTS]]
        raise InputError("\n  ".join([heading, *faults])) from None


def locate_files(
    background: Section, folders: Sequence[Path], place: str, may_be_missing: bool = False
) -> None:
    """Replace each file that a background names by its absolute path. See `_locate`."""
    for section in sections(background):
        for key in KINDS[section["kind"]].files if "kind" in section else ():
            section[key] = [_locate(path, folders, place, may_be_missing) for path in section[key]]


def _merge_all(data: Section, overlays: list[Section | str]) -> Section:
    """Lay each overlay, a mapping or a text KEY=VALUE, over the data in turn."""
    for overlay in overlays:
        data = merge(data, _assignment(overlay, data) if isinstance(overlay, str) else overlay)
    return data


def _assignment(text: str, data: Section) -> Section:
    """Read KEY=VALUE, where the value is YAML and dots in the key go down through mappings."""
    key, equals, value = text.partition("=")
    parts = key.split(".")
    if not equals or len(parts) > MOST_KEY_PARTS:
        raise InputError(
            f"{brief(text)} is not KEY=VALUE with a value in YAML, as in batch_size=100."
        )
    if parts[0] == "studies" and len(parts) > 2:
        end = _end_of_study_name(parts, value, data.get("studies"))
        parts = [parts[0], ".".join(parts[1:end]), *parts[end:]]
    nested = parse(value, f"The value of {brief(key)}")
    for name in reversed(parts):
        nested = {name: nested}
    return dict(nested)


def _end_of_study_name(parts: list[str], value: str, studies: Any) -> int:
    """Return the index past the end of NAME in the `parts` of studies.NAME.KEY=VALUE.

    A name may hold dots too. It is the longest one among the existing `studies` that fits, or else
    it ends before the first key of a study. Failing both, it is all the rest if VALUE is a mapping,
    and otherwise the last part is taken for a mistyped key.
    """
    for end in range(len(parts), 1, -1):
        if isinstance(studies, dict) and ".".join(parts[1:end]) in studies:
            return end
    # The study is a new one.
    for end in range(2, len(parts)):
        if parts[end] in Study.model_fields:
            return end
    return len(parts) if value.lstrip().startswith("{") else len(parts) - 1


def merge(base: Any, overlay: Any, name: str = "") -> Any:
    """Lay one value over another. Mappings merge key by key, and `name` is the key above them.

    A background of another kind replaces the old one whole. A key replaces those that it excludes.
    """
    if not (isinstance(base, dict) and isinstance(overlay, dict)):
        return overlay
    if _replaces_background(base, overlay):
        return overlay
    replaced = set()
    for group in _exclusive_groups(base, name):
        if any(overlay.get(key) is not None for key in group):
            replaced |= set(group) - overlay.keys()
    kept = {key: value for key, value in base.items() if key not in replaced}
    return kept | {key: merge(base.get(key), value, key) for key, value in overlay.items()}


def _exclusive_groups(section: Section, name: str) -> list[tuple[str, ...]]:
    """Return the groups of a section's keys of which only one may be given."""
    if _is_background(section):
        return [KINDS[section["kind"]].exclusive_keys]
    is_study = "background" in section or "equation" in section
    if is_study:
        return [(*PARTICLE_SECTIONS, "equation"), ("background", "equation")]
    return [PARTICLE_SECTIONS[name].exclusive_keys] if name in PARTICLE_SECTIONS else []


def _replaces_background(base: Section, overlay: Section) -> bool:
    """Tell whether the overlay changes a background's kind, or swaps one for several or back."""
    if _is_background(base):
        return has_names(overlay) or overlay.get("kind", base["kind"]) != base["kind"]
    return has_names(base) and isinstance(overlay.get("kind"), str)


def _is_background(section: Section) -> bool:
    return isinstance(section.get("kind"), str) and section["kind"] in KINDS


def _locate(path: str, folders: Sequence[Path], place: str, may_be_missing: bool) -> str:
    """Return the absolute path of a user's file.

    Args:
        path: The path as the user wrote it.
        folders: Where a relative path is sought, in this order, before the working directory.
        place: The key under which the path stands, for a message.
        may_be_missing: Return where the file will be if it does not exist, and do not refuse it.
    """
    # Path.expanduser would raise for an unknown user, whom the message below names.
    expanded = os.path.expanduser(path)  # noqa: PTH111
    tried = [folder / expanded for folder in (*folders, Path.cwd())]
    try:
        for candidate in tried:
            # From Python 3.14 on, `is_file` would hide a lack of permission, or too long a name.
            with suppress(FileNotFoundError, NotADirectoryError, ValueError):
                if S_ISREG(candidate.stat().st_mode):
                    return _absolute(candidate)
    except OSError as error:
        raise InputError(f"{place}: cannot read {brief(path)}: {error.strerror}.") from None
    if may_be_missing and not expanded.startswith("~"):
        # A rule that makes the file most likely writes it below the working directory.
        below = [x for x in map(_absolute, tried) if Path(x).is_relative_to(Path.cwd())]
        return below[-1] if below else _absolute(tried[-1])
    places = " or ".join(dict.fromkeys(map(str, tried)))
    user = f" No user is called {path[1:].partition('/')[0]!r}." if expanded.startswith("~") else ""
    raise InputError(f"{place}: there is no file {places}.{user}")


def _absolute(path: Path) -> str:
    """Return the absolute path. Its symbolic links stay, as a rule may name its output by them."""
    normalised = Path(os.path.normpath(path.absolute()))
    # To cancel "link/.." leads elsewhere than the link does.
    return str(normalised if normalised.resolve() == path.resolve() else path.resolve())


def _spellings_in(data: Any) -> dict[str, list[str]]:
    """Return the numbers of an unvalidated study that are not plain decimals, by their keys.

    Validation makes floats of them, but the report shows sqrt(2) or 1/2 as the user wrote it. The
    texts are kept apart from the studies, where no job of a solver sees them.

    Args:
        data: Any nesting of mappings and lists, such as a study and its spellings so far.
    """
    spellings: dict[str, list[str]] = {}
    for key, text in dict.fromkeys(_texts(data, "")):
        if _parses(number_from, text) and not _parses(float, text):
            spellings.setdefault(key, []).append(text)
    return spellings


def _texts(data: Any, key: str) -> Iterator[tuple[str, str]]:
    """Yield each text in nested mappings and lists, after the innermost key above it."""
    if isinstance(data, str):
        yield key, data
    elif isinstance(data, Mapping):
        for name, value in data.items():
            # The ends of a range are values of the parameter that has the range.
            yield from _texts(value, key if name in RANGE_ENDS else str(name))
    elif isinstance(data, list):
        for value in data:
            yield from _texts(value, key)


def _parses(convert: Callable[[str], float], text: str) -> bool:
    try:
        convert(text)
    except ValueError:
        return False
    return True
