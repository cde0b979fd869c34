"""Read a configuration: lay the user's over the paper's, validate it, find its tables."""

from collections.abc import Hashable, Sequence
from pathlib import Path
from typing import Any

import yaml
from pydantic import ValidationError

from vortex_spectra.errors import InputError
from vortex_spectra.studies.cases import Section
from vortex_spectra.studies.model import Settings

#: Keys of which a background takes only one.
RIVALS = {"epsilon": "b", "b": "epsilon"}


class _Loader(yaml.SafeLoader):
    """Refuses a repeated key, of which YAML would silently keep the last."""

    def construct_mapping(self, node: yaml.MappingNode, deep: bool = False) -> dict[Hashable, Any]:
        seen = set()
        for key, _ in node.value:
            if isinstance(key, yaml.ScalarNode):
                if key.value in seen:
                    problem = f"the key {key.value!r} is repeated"
                    raise yaml.MarkedYAMLError(problem=problem, problem_mark=key.start_mark)
                seen.add(key.value)
        return super().construct_mapping(node, deep)


def read_yaml(path: Path) -> Section:
    try:
        data = yaml.load(path.read_bytes(), _Loader)
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from None
    except yaml.MarkedYAMLError as error:
        line = f", line {error.problem_mark.line + 1}" if error.problem_mark else ""
        raise InputError(f"{path}{line} is not valid YAML: {error.problem}.") from None
    except (yaml.YAMLError, ValueError, RecursionError):
        raise InputError(f"{path} is not YAML text. Save it as UTF-8.") from None
    if not isinstance(data, dict):
        raise InputError(f"{path} must hold a mapping, with the studies under the key 'studies'.")
    return data


def read_assignment(text: str) -> Section:
    """Read KEY=VALUE, where the value is YAML and dots in the key go down through mappings."""
    key, equals, value = text.partition("=")
    try:
        data = yaml.load(value, _Loader)
    except (yaml.YAMLError, ValueError):
        equals = ""
    if not equals:
        raise InputError(f"{text!r} is not KEY=VALUE with a value in YAML, as in batch_size=100.")
    for name in reversed(key.split(".")):
        data = {name: data}
    return dict(data)


def load_settings(defaults: Path, overlay: Section, folders: Sequence[Path] = ()) -> Section:
    """Return the whole configuration as plain data.

    With `paper: false` the overlay stands alone. A table's relative path is sought
    in each of the folders, and then in the working directory.
    """
    alone = str(overlay.get("paper")).lower() in ("false", "no", "off", "0", "n", "f")
    data = overlay if alone else merge(read_yaml(defaults), overlay)
    try:
        settings = Settings.model_validate(data).model_dump()
    except ValidationError as error:
        faults = [_explain(fault) for fault in error.errors()]
        raise InputError("\n  ".join(["The configuration is not valid.", *faults])) from None
    for name, study in settings["studies"].items():
        if study["background"]["kind"] == "table":
            paths = study["background"]["path"]
            study["background"]["path"] = [_locate(name, path, folders) for path in paths]
    return settings


def merge(base: Any, overlay: Any) -> Any:
    """Merge mappings key by key. A new kind replaces its background, and b replaces epsilon."""
    if not (isinstance(base, dict) and isinstance(overlay, dict)):
        return overlay
    if "kind" in base and overlay.get("kind", base["kind"]) != base["kind"]:
        return overlay
    if base.get("kind") == "vortex":
        base = {key: value for key, value in base.items() if RIVALS.get(key) not in overlay}
    return base | {key: merge(base.get(key), value) for key, value in overlay.items()}


def _explain(fault: Any) -> str:
    place = ".".join(str(part) for part in fault["loc"]) or "top level"
    message = fault["msg"].removeprefix("Value error, ").rstrip(".")
    if fault["type"] == "missing":
        message = "this key is required"
    elif fault["type"] != "value_error" and not isinstance(fault["input"], dict | list):
        message += f", not {fault['input']!r}"
    return f"{place}: {message}."


def _locate(study: str, path: str, folders: Sequence[Path]) -> str:
    tried = [folder / Path(path).expanduser() for folder in (*folders, Path.cwd())]
    for candidate in tried:
        if candidate.is_file():
            return str(candidate.resolve())
    places = " or ".join(dict.fromkeys(map(str, tried)))
    raise InputError(f"studies.{study}.background.path: there is no file {places}.")
