"""YAML text to plain values that remember their lines."""

import re
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import yaml

from cpdbench import limits
from cpdbench.errors import InputError, KeyPath

_Loader = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
_TAG = "tag:yaml.org,2002:"
_KEPT_AS_TYPED = {"name", "label", "caption"}
# YAML 1.2's numbers. PyYAML's are those of 1.1, where 1e-7 is text and 010 is eight.
_INTEGER = re.compile(r"[-+]?\d+(_\d+)*")
_FLOAT = re.compile(r"[-+]?(\d+(_\d+)*\.?\d*|\.\d+)([eE][-+]?\d+)?")
_WORDS = {".inf": "inf", "+.inf": "inf", "-.inf": "-inf", ".nan": "nan"}


class Entry(dict):
    """A mapping that knows the line of each key."""

    def __init__(self, items: Any = (), lines: Mapping[Any, int] | None = None) -> None:
        super().__init__(items)
        self.lines = dict(lines or {})

    @classmethod
    def like(cls, original: Any, items: Iterable[tuple[Any, Any]]) -> "Entry":
        return cls(items, getattr(original, "lines", None))


class Items(list):
    """A list that knows the line of each item."""

    lines: dict[int, int]

    @classmethod
    def like(cls, original: Any, items: Iterable[Any]) -> "Items":
        copy = cls(items)
        copy.lines = getattr(original, "lines", {})
        return copy


class YamlError(InputError):
    def __init__(self, reason: str, mark: Any, key: KeyPath = ()) -> None:
        super().__init__(reason, key)
        self.line = mark.line + 1 if mark else None


def line_of(value: Any, key: KeyPath) -> int | None:
    """The line of the deepest part of `key` that the config spells out."""
    line = None
    for part in key:
        lines = getattr(value, "lines", {})
        if part not in lines:
            return line or min(lines.values(), default=None)
        line, value = lines[part], value[part] if _holds(value, part) else None
    return line


def _holds(container: Any, part: Any) -> bool:
    return isinstance(container, list) or part in container


def read_text(path: Path) -> str:
    from cpdbench.series.text import decode

    try:
        with path.open("rb") as file:
            raw = file.read(limits.CONFIG_BYTES + 1)
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
    if len(raw) > limits.CONFIG_BYTES:
        raise InputError(f"{path} is over the limit of {limits.CONFIG_BYTES:,} bytes for a config")
    try:
        return decode(raw)
    except InputError as error:
        raise InputError(f"{path}: {error.reason}") from None


def parse_value(text: str) -> Any:
    """One YAML document, with a repeated key, a foreign tag and runaway aliases refused."""
    try:
        _refuse_deep_nesting(text)
        root = yaml.compose(text, _Loader)
    except yaml.MarkedYAMLError as error:
        reason = f"not valid YAML: {error.problem}"
        if error.context and error.context_mark:
            reason += f", {error.context} from line {error.context_mark.line + 1}"
        if error.problem_mark and "\t" in "".join(text.splitlines()[error.problem_mark.line :][:1]):
            reason += "; indent with spaces, not tabs"
        raise YamlError(reason, error.problem_mark) from None
    except (yaml.YAMLError, UnicodeError) as error:
        raise YamlError(f"not valid YAML: {str(error).splitlines()[0]}", None) from None
    return None if root is None else _Builder().build(root, ())


def _refuse_deep_nesting(text: str) -> None:
    """Before composing, which recurses."""
    depth = 0
    for event in yaml.parse(text, _Loader):
        depth += isinstance(event, yaml.CollectionStartEvent)
        depth -= isinstance(event, yaml.CollectionEndEvent)
        if depth > limits.CONFIG_DEPTH:
            raise _too_deep(event.start_mark)


def _too_deep(mark: Any) -> YamlError:
    return YamlError(f"nested deeper than the limit of {limits.CONFIG_DEPTH} levels", mark)


class _Builder:
    def __init__(self) -> None:
        self._values = 0

    def build(self, node: yaml.Node, key: KeyPath, depth: int = 0) -> Any:
        self._values += 1
        if depth > limits.CONFIG_DEPTH:
            raise _too_deep(node.start_mark)
        if self._values > limits.CONFIG_VALUES:
            reason = f"over the limit of {limits.CONFIG_VALUES:,} values, counting aliases"
            raise YamlError(reason, node.start_mark)
        if not node.tag.startswith(_TAG) or "python" in node.tag:
            raise YamlError(f"the tag {node.tag} is not supported", node.start_mark, key)
        if isinstance(node, yaml.MappingNode):
            return self._mapping(node, key, depth + 1)
        if isinstance(node, yaml.SequenceNode):
            numbered = list(enumerate(node.value))
            items = Items(self.build(item, (*key, i), depth + 1) for i, item in numbered)
            items.lines = {i: item.start_mark.line + 1 for i, item in numbered}
            return items
        return _scalar(node, key)

    def _mapping(self, node: yaml.Node, key: KeyPath, depth: int) -> Entry:
        entry, inherited = Entry(), []
        for name_node, value_node in node.value:
            name, mark = name_node.value, name_node.start_mark
            if not isinstance(name, str):
                raise YamlError("a key must be a word", mark, key)
            if name_node.tag == f"{_TAG}merge":
                merged = self.build(value_node, key, depth)
                inherited += merged if isinstance(merged, list) else [merged]
                if not all(isinstance(parent, Entry) for parent in inherited):
                    raise YamlError("<< merges mappings only", mark, key)
                continue
            if name in entry:
                reason = f"repeated key; it was given on line {entry.lines[name]}"
                raise YamlError(reason, mark, (*key, name))
            entry[name] = self.build(value_node, (*key, name), depth)
            entry.lines[name] = mark.line + 1
        for parent in inherited:
            for name in [name for name in parent if name not in entry]:
                entry[name], entry.lines[name] = parent[name], parent.lines[name]
        return entry


def _scalar(node: Any, key: KeyPath) -> Any:
    text = node.value
    is_name = bool(key) and key[-1] in _KEPT_AS_TYPED and "parameters" not in key
    if node.style or (is_name and text) or len(text) > 100:
        return text
    if _INTEGER.fullmatch(text):
        return int(text)
    if _FLOAT.fullmatch(text) or text.lower() in _WORDS:
        return float(_WORDS.get(text.lower(), text))
    if node.tag == f"{_TAG}bool":
        return text.lower() in ("true", "yes", "on")
    return None if node.tag == f"{_TAG}null" else text
