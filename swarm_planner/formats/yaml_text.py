"""YAML as people type it, within limits.

PyYAML parses, and the values are built here from its events. Its own builder reads `5e-2` as text and `010` as 8, keeps
the last of two equal keys, has no limits, and takes ten times as long over a large file.
"""

from __future__ import annotations

import itertools
import re
from typing import Any

import yaml

from swarm_planner.errors import InputError
from swarm_planner.files import PathLike, naming, read_text, write_whole

MAX_YAML_BYTES = 16_000_000
MAX_DEPTH = 32
MAX_VALUES = 750_000  # the most circles that a world holds are 700,000 keys and values

_LONGEST_KEY = 1024  # as YAML has it for `key: value`
_NUMBER = re.compile(r"[-+]?(?:\d{1,18}(?P<whole>$)|(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d+)?$)", re.ASCII)
_WORDS = {"": None, "~": None, "null": None, "true": True, "false": False}
_WORDS_FOR_NUMBERS = {".nan": "nan", ".inf": "inf", "+.inf": "inf", "-.inf": "-inf"}
_QUOTED_FILE_NAME = re.compile(r'"[^"\n]{1,1000}\.[A-Za-z]{3,5}"')
_FOLDER_SEPARATOR = re.compile(r"\\\\|\\(?!x[0-9A-Fa-f]{2}|u[0-9A-Fa-f]{4})")
_COMMENT = re.compile(r"#.*")
_WRITTEN_VALUE = re.compile(r"[\[{]|[^\s,\[\]{}:-][^\n,\[\]{}:]*")
_TOO_MANY_VALUES = f"past the limit of {MAX_VALUES:,} values, with aliases written out"
_Parser = getattr(yaml, "CBaseLoader", yaml.BaseLoader)


def read_yaml(path: PathLike) -> Any:
    """The dicts, lists, text, numbers, booleans and None that a YAML file holds. Keys are always text."""
    with naming(path):
        return parse_yaml(read_text(path, MAX_YAML_BYTES))


def parse_yaml(text: str) -> Any:
    if count_up_to(MAX_VALUES + 1, _WRITTEN_VALUE, text) > MAX_VALUES:
        raise InputError(f"is {_TOO_MANY_VALUES}")
    # YAML forbids tabs as indentation. Two columns line them up with the text after "- ".
    text = text.replace("\xa0", " ").expandtabs(2)
    text = text.removeprefix("%YAML:1.0")  # OpenCV's own spelling of the directive
    if "\\" in text:  # in "maps\new.pgm", nobody means a line break
        text = _QUOTED_FILE_NAME.sub(lambda name: _FOLDER_SEPARATOR.sub("/", name[0]), text)
    try:
        return _Builder(text).document()
    except yaml.MarkedYAMLError as error:
        place = f"line {error.problem_mark.line + 1} is" if error.problem_mark else "it is"
        raise InputError(f"{place} not valid YAML: {error.problem} {error.context or ''}".rstrip()) from error
    except (yaml.YAMLError, UnicodeError) as error:
        raise InputError(f"is not valid YAML: {str(error).splitlines()[0]}") from error


def count_up_to(most: int, pattern: re.Pattern[str], text: str) -> int:
    """How often a pattern stands in YAML text, outside its comments."""
    return sum(1 for _ in itertools.islice(pattern.finditer(_COMMENT.sub("", text)), most))


def yaml_text(document: Any) -> str:
    return yaml.dump(document, Dumper=_Dumper, sort_keys=False, default_flow_style=None, allow_unicode=True, width=120)


def write_yaml(path: PathLike, document: Any) -> None:
    text = yaml_text(document)
    with write_whole(path) as draft:
        draft.write_text(text, encoding="utf-8")


def plain_value(text: str) -> Any:
    """What unquoted text means in YAML 1.2: a number, a boolean, None, or itself."""
    if number := _NUMBER.match(text):
        return float(text) if number["whole"] is None else int(text)
    word = text.lower()
    return float(_WORDS_FOR_NUMBERS[word]) if word in _WORDS_FOR_NUMBERS else _WORDS.get(word, text)


class _Dumper(yaml.SafeDumper):
    """Also quotes text such as 1e3, which is a number only since YAML 1.2."""


_Dumper.add_implicit_resolver("tag:yaml.org,2002:float", _NUMBER, list("-+.0123456789"))


class _Builder:
    def __init__(self, text: str) -> None:
        self._next_event = _Parser(text).get_event
        self._anchors: dict[str, tuple[Any, int, int]] = {}  # a value, the values within it, and its height
        self._count = 0  # as if aliases were written out, which is how a reader will walk them
        self._deepest = 0

    def document(self) -> Any:
        documents = []
        while not isinstance(event := self._next_event(), yaml.StreamEndEvent):
            if isinstance(event, yaml.NodeEvent) and (value := self._value(event, 0)) is not None:
                documents.append(value)
            if len(documents) > 1:
                raise _error_at(event, "a second document begins; a file holds one")
        return documents[0] if documents else None

    def _value(self, event: Any, depth: int) -> Any:
        if isinstance(event, yaml.AliasEvent):
            if event.anchor not in self._anchors:
                raise _error_at(event, f"the alias *{event.anchor} has no finished anchor before it")
            value, count, height = self._anchors[event.anchor]
            self._spend(event, count, depth + height)
            return value
        if event.anchor is None:
            return self._fresh_value(event, depth)
        count_before, deepest_before, self._deepest = self._count, self._deepest, depth
        value = self._fresh_value(event, depth)
        self._anchors[event.anchor] = value, self._count - count_before, self._deepest - depth
        self._deepest = max(self._deepest, deepest_before)
        return value

    def _fresh_value(self, event: Any, depth: int) -> Any:
        self._spend(event, 1, depth)
        if isinstance(event, yaml.ScalarEvent):
            return event.value if event.style else plain_value(event.value)
        if isinstance(event, yaml.MappingStartEvent):
            return self._mapping(depth + 1)
        items = []
        while not isinstance(event := self._next_event(), yaml.SequenceEndEvent):
            items.append(self._value(event, depth + 1))
        return items

    def _mapping(self, depth: int) -> dict[str, Any]:
        mapping: dict[str, Any] = {}
        while not isinstance(key := self._next_event(), yaml.MappingEndEvent):
            if not isinstance(key, yaml.ScalarEvent) or len(key.value) > _LONGEST_KEY:
                raise _error_at(key, f"a key must be plain text, of at most {_LONGEST_KEY:,} characters")
            if key.value in mapping:
                raise _error_at(key, f"{key.value} is given twice")
            self._count += 1
            mapping[key.value] = self._value(self._next_event(), depth)
        if "<<" not in mapping:
            return mapping
        merged = mapping.pop("<<")
        for defaults in merged if isinstance(merged, list) else [merged]:
            if not isinstance(defaults, dict):
                raise _error_at(key, "<< must name a mapping to merge")
            for name, value in defaults.items():
                mapping.setdefault(name, value)
        return mapping

    def _spend(self, event: Any, count: int, depth: int) -> None:
        self._count += count
        if self._count > MAX_VALUES:
            raise _error_at(event, _TOO_MANY_VALUES)
        if depth > self._deepest:
            self._deepest = depth
            if depth > MAX_DEPTH:
                raise _error_at(event, f"nesting is past the limit of {MAX_DEPTH} levels")


def _error_at(event: Any, problem: str) -> InputError:
    return InputError(f"line {event.start_mark.line + 1}: {problem}")
