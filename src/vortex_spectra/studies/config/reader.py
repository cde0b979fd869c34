"""Read YAML with every key and value as text, so that nothing is converted behind our back.

YAML's own rules would read 1:5 as 65, 010 as 8, and the name `no` as false. Here the model
converts each value, and knows what it should be.
"""

import re
from itertools import takewhile
from pathlib import Path
from typing import Any

import yaml

from vortex_spectra.errors import InputError
from vortex_spectra.inputs.checks import brief
from vortex_spectra.inputs.limits import MAX_CONFIG_BYTES, MAX_CONFIG_VALUES, MAX_NESTING, MAX_VALUE

NULLS = ("", "~", "null", "Null", "NULL")
#: The key that pulls in the keys of another mapping.
MERGE = "<<"
#: One in the indentation, or beside the colon of a key, outside comments and quotes.
NO_BREAK_SPACE = re.compile(r"""[ -]*[\xa0\u202f]|[^#"']*(:[\xa0\u202f]|[\xa0\u202f]:)""")
TOO_DEEP = f"it is nested more deeply than the limit of {MAX_NESTING} levels"


def read_yaml(path: Path) -> dict[str, Any]:
    """Return the mapping in a YAML file, or refuse the file with the cause."""
    try:
        with path.open("rb") as file:
            content = file.read(MAX_CONFIG_BYTES + 1)
    except OSError as error:
        raise InputError(f"Cannot read {brief(str(path))[1:-1]}: {error.strerror}.") from None
    if len(content) > MAX_CONFIG_BYTES:
        raise InputError(f"{path} is larger than the limit of {MAX_CONFIG_BYTES // 2**20} MiB.")
    _require_plain_text(content.decode(errors="replace"), path)
    data = parse(content, str(path))
    if not isinstance(data, dict):
        raise InputError(f"{path} must hold a mapping, with the studies under the key 'studies'.")
    return data


def _require_plain_text(text: str, path: Path) -> None:
    """Name what a copy from a web page or a chat leaves in a file, and an editor does not show."""
    for number, line in enumerate(text.lstrip("\ufeff").split("\n"), start=1):
        if line.startswith("```"):
            raise InputError(
                f"{path}, line {number}, is the ``` of a Markdown fence. Delete those lines."
            )
        if NO_BREAK_SPACE.match(line):
            raise InputError(
                f"{path}, line {number}, has a no-break space, which YAML does not take for a "
                "space. Type the spaces of that line again."
            )


def parse(content: bytes | str, source: str) -> Any:
    """Return nested dicts and lists of text, with None for an empty value."""
    try:
        return _Builder(content).document()
    except yaml.MarkedYAMLError as error:
        line = f", line {error.problem_mark.line + 1}," if error.problem_mark else ""
        # The parser looks ahead, and so may meet a limit of its own before ours.
        problem = TOO_DEEP if "nesting depth" in str(error.problem) else error.problem
        if error.problem_mark and _has_tab(content, error.problem_mark.line):
            problem = "it has a tab, and YAML is indented with spaces. Replace the tabs by spaces"
        raise InputError(f"{source}{line} is not valid YAML: {problem}.") from None
    except (yaml.YAMLError, UnicodeError):
        raise InputError(f"{source} is not YAML text. Save it as UTF-8.") from None


def _has_tab(content: bytes | str, line: int) -> bool:
    text = content.decode(errors="replace") if isinstance(content, bytes) else content
    return any(x.lstrip(" \0").startswith("\t") for x in text.split("\n")[line : line + 1])


class _Builder:
    """Builds from the parser's events, and stops at the first one that passes a limit."""

    def __init__(self, content: bytes | str) -> None:
        self.events = yaml.parse(content, getattr(yaml, "CSafeLoader", yaml.SafeLoader))
        #: Each anchor's value, and how many values that holds.
        self.anchors: dict[str, tuple[Any, int]] = {}
        self.count = 0

    def document(self) -> Any:
        documents = []
        for event in self.events:
            if isinstance(event, yaml.DocumentStartEvent):
                documents.append(self._value(next(self.events), 0))
                if len(documents) > 1 and documents.pop() is not None:
                    raise _fault(event, "a second document starts here, and would be ignored")
        return documents[0] if documents else None

    def _value(self, event: Any, depth: int) -> Any:
        before = self.count
        self.count += 1
        if depth > MAX_NESTING:
            raise _fault(event, TOO_DEEP)
        if isinstance(event, yaml.AliasEvent):
            if event.anchor not in self.anchors:
                raise _fault(
                    event, f"no anchor {brief(event.anchor)} is complete before this alias"
                )
            value, size = self.anchors[event.anchor]
            self.count += size
        elif isinstance(event, yaml.ScalarEvent):
            value = None if event.implicit[0] and event.value in NULLS else self._text(event)
        elif isinstance(event, yaml.SequenceStartEvent):
            value = [self._value(item, depth + 1) for item in self._members()]
        else:
            value = self._mapping(depth + 1)
        if self.count > MAX_CONFIG_VALUES:
            raise _fault(event, f"with its aliases it has more than {MAX_CONFIG_VALUES:,} values")
        if event.anchor and not isinstance(event, yaml.AliasEvent):
            self.anchors[event.anchor] = value, self.count - before
        return value

    def _mapping(self, depth: int) -> dict[str, Any]:
        own: dict[str, Any] = {}
        for event in self._members():
            if not isinstance(event, yaml.ScalarEvent):
                raise _fault(event, "a key must be plain text")
            key = self._text(event)
            if key in own:
                raise _fault(event, f"the key {brief(key)} is repeated")
            own[key] = self._value(next(self.events), depth)
        merged = own.pop(MERGE, [])
        for other in merged if isinstance(merged, list) else [merged]:
            if not isinstance(other, dict):
                raise yaml.MarkedYAMLError(problem=f"{MERGE} must be given a mapping")
            own = other | own
        return own

    def _members(self) -> Any:
        return takewhile(lambda x: not isinstance(x, yaml.CollectionEndEvent), self.events)

    @staticmethod
    def _text(event: Any) -> str:
        if len(event.value) > MAX_VALUE:
            raise _fault(event, f"a value is longer than the limit of {MAX_VALUE:,} characters")
        return str(event.value)


def _fault(event: Any, problem: str) -> yaml.MarkedYAMLError:
    return yaml.MarkedYAMLError(problem=problem, problem_mark=event.start_mark)
