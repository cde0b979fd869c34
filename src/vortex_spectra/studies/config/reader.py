"""Read YAML with every key and value as text, so that only the configuration's model converts them.

YAML's own rules would read 1:5 as 65, 010 as 8, and the name `no` as false.
"""

import re
from pathlib import Path
from typing import Any

import yaml

from vortex_spectra.errors import InputError
from vortex_spectra.inputs.checks import brief
from vortex_spectra.inputs.limits import MAX_CONFIG_BYTES, MAX_CONFIG_VALUES, MAX_NESTING, MAX_VALUE
from vortex_spectra.io.files import read_text

#: The ways in which YAML writes that there is no value.
NULLS = ("", "~", "null", "Null", "NULL")
#: The key that pulls in the keys of another mapping.
MERGE = "<<"
#: What looks like a space, but is none to PyYAML: a no-break space, or a tab after some text.
SPACE_LIKE = re.compile(r"[\xa0\u202f]|(?<=\S) *\t[ \t]*")
#: The usual cause and the remedy, if PyYAML stops at one of these characters.
STRAY_CHARACTERS = {
    "\t": "it is indented with a tab. Replace the tabs by spaces",
    "`": "it has a backtick, as in the code fences of Markdown. Delete the lines with ```",
}


def read_yaml(path: Path) -> dict[str, Any]:
    """Return the mapping in a YAML file, or refuse the file with the cause."""
    try:
        text = read_text(path, MAX_CONFIG_BYTES)
    except OSError as error:
        raise InputError(f"Cannot read {brief(str(path))[1:-1]}: {error.strerror}.") from None
    except InputError as error:
        raise InputError(f"Cannot read {path}: {error}.") from None
    data = parse(text, str(path))
    if not isinstance(data, dict):
        raise InputError(f"{path} must hold a mapping, with the studies under the key 'studies'.")
    return data


def parse(text: str, source: str) -> Any:
    """Return nested dicts and lists of text, with None for an empty value.

    `source` names the file or the option in a message.
    """
    try:
        loaded = yaml.load_all(SPACE_LIKE.sub(" ", text), _TextLoader)
        documents = [document for document in loaded if document is not None]
    except yaml.MarkedYAMLError as error:
        mark = error.problem_mark
        line = f", line {mark.line + 1}," if mark else ""
        cause = STRAY_CHARACTERS.get(str(mark.buffer)[mark.pointer] if mark else "", error.problem)
        raise InputError(f"{source}{line} is not valid YAML: {cause}.") from None
    except yaml.YAMLError:
        raise InputError(f"{source} is not YAML text. Save it as UTF-8.") from None
    if len(documents) > 1:
        raise InputError(f"{source} has a second document after ---, which would be ignored.")
    return documents[0] if documents else None


class _TextLoader(yaml.BaseLoader):
    """A BaseLoader with nulls and merge keys, which refuses a repeated key or too large a file."""

    def __init__(self, text: str) -> None:
        super().__init__(text)
        #: How many lists and mappings enclose the node that is being read.
        self.depth = 0
        #: The count of the values so far, with aliases expanded.
        self.count = 0
        #: How many values each finished node holds.
        self.sizes: dict[yaml.Node, int] = {}

    def compose_node(self, parent: Any, index: Any) -> Any:
        """Read one node, and enforce the limits on depth and size before any alias is expanded."""
        event, count_before = self.peek_event(), self.count  # type: ignore[no-untyped-call]
        if self.depth > MAX_NESTING:
            raise _fault(event, f"it is nested more deeply than the limit of {MAX_NESTING} levels")
        if len(getattr(event, "value", "")) > MAX_VALUE:
            raise _fault(event, f"a value is longer than the limit of {MAX_VALUE:,} characters")
        self.depth += 1
        node: Any = super().compose_node(parent, index)
        self.depth -= 1
        if not isinstance(event, yaml.AliasEvent):
            self.count += 1
            self.sizes[node] = self.count - count_before
        elif node in self.sizes:
            self.count += self.sizes[node]
        else:
            raise _fault(event, f"no anchor {brief(event.anchor)} is complete before this alias")
        if self.count > MAX_CONFIG_VALUES:
            raise _fault(event, f"with its aliases it has more than {MAX_CONFIG_VALUES:,} values")
        return node

    def construct_scalar(self, node: Any) -> Any:
        """Return a value as its text, or None if it is one of `NULLS` without quotes."""
        is_unquoted = node.style is None
        return None if is_unquoted and node.value in NULLS else node.value

    def construct_mapping(self, node: Any, deep: bool = False) -> dict[Any, Any]:
        """Build a dictionary. Explicit keys win over merged ones, and earlier merges over later."""
        mapping: dict[Any, Any] = {}
        for key, value in node.value:
            if not isinstance(key, yaml.ScalarNode):
                raise _fault(key, "a key must be plain text")
            if key.value in mapping:
                raise _fault(key, f"the key {brief(key.value)} is repeated")
            mapping[key.value] = self.construct_object(value, deep=True)
        merged = mapping.pop(MERGE, [])
        for other in merged if isinstance(merged, list) else [merged]:
            if not isinstance(other, dict):
                raise _fault(node, f"{MERGE} must be given a mapping")
            mapping = other | mapping
        return mapping


def _fault(place: Any, problem: str) -> yaml.MarkedYAMLError:
    """Return the error for a problem at an event or a node, which gives it a line number."""
    return yaml.MarkedYAMLError(problem=problem, problem_mark=place.start_mark)
