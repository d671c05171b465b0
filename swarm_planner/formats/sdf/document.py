"""Parse SDF as leniently as Gazebo does, within limits, and read and set the values of its elements."""

from __future__ import annotations

import html
import re
import reprlib
from collections.abc import Callable, Iterable
from pathlib import Path
from xml.etree.ElementTree import Element, SubElement, TreeBuilder
from xml.parsers import expat

from swarm_planner.errors import InputError
from swarm_planner.files import read_text
from swarm_planner.formats import fields
from swarm_planner.world.checks import MAX_COORDINATE

MAX_BYTES = 64_000_000
MAX_ELEMENTS = 2_000_000
MAX_SHAPES = 100_000
MAX_DEPTH = 64

_CHARACTERS_AT_ONCE = 16_000_000
_COMMENT_OR_CDATA = re.compile(r"<!--.*?(?:-->|\Z)|<!\[CDATA\[.*?(?:\]\]>|\Z)", re.DOTALL)
_BARE_AMPERSAND = re.compile(r"&(?!(?:amp|lt|gt|quot|apos|#\d+|#x[\da-fA-F]+);)")
_DECLARATION = re.compile(r"<\?xml\s[^>]{0,200}>")


def parse(path: Path, max_bytes: int = MAX_BYTES, fold_case: bool = True) -> Element:
    """The root element, with tags and attribute names in lower case unless they are to be written again."""
    return parse_text(read_text(path, max_bytes), fold_case)


def parse_text(text: str, fold_case: bool = True) -> Element:
    refuse_too_large(text.count("<") - text.count("</"), text.count("<collision "))
    # Gazebo's parser allows `--` in a comment, anything before the declaration, and `&` for itself.
    text = _BARE_AMPERSAND.sub("&amp;", _DECLARATION.sub("", without_comments(text), count=1))
    # Not ElementTree's own parser, which refuses the undeclared prefixes that Gazebo's files are full of.
    parser, builder = expat.ParserCreate(), _Builder(str.lower if fold_case else str)
    parser.buffer_text = True
    parser.StartElementHandler, parser.EndElementHandler = builder.open, builder.shut
    parser.CharacterDataHandler = builder.tree.data
    parser.StartDoctypeDeclHandler = _check_doctype
    try:
        for start in range(0, len(text), _CHARACTERS_AT_ONCE):  # or expat would copy a large mesh whole
            parser.Parse(text[start : start + _CHARACTERS_AT_ONCE])
        parser.Parse("", True)
    except expat.ExpatError as error:
        raise InputError(f"line {error.lineno} is not valid XML: {expat.ErrorString(error.code)}") from error
    return builder.tree.close()


def refuse_too_large(elements: int, shapes: int) -> None:
    if shapes > MAX_SHAPES:
        raise InputError(f"{shapes:,} collision shapes are past the limit of {MAX_SHAPES:,}")
    if elements > MAX_ELEMENTS:
        raise InputError(f"{elements:,} XML elements are past the limit of {MAX_ELEMENTS:,}")


def name_of(element: Element) -> str:
    return element.get("name", "").strip() or f"<{element.tag}>"


def child(parent: Element, tag: str) -> Element | None:
    """The one child with this tag, if there is one. Gazebo allows a repeat, but which one counts is not specified."""
    found = parent.findall(tag)
    if any((other.text or "").split() != (found[0].text or "").split() for other in found[1:]):
        raise InputError(f"<{tag}> is given twice")
    return found[0] if found else None


def text_of(parent: Element, tag: str) -> str:
    found = child(parent, tag)
    return "" if found is None else (found.text or "").strip()


def numbers(parent: Element, tag: str, count: int) -> list[float]:
    """The numbers in a child element."""
    return numbers_in(text_of(parent, tag), tag, count)


def numbers_in(text: str, tag: str, count: int) -> list[float]:
    words = text.replace('"', " ").split()
    if len(words) != count:
        given = f"not {reprlib.repr(text)}" if text else "but is missing"
        raise InputError(f"<{tag}> must be {count} number{'s with spaces between' * (count > 1)}, {given}")
    return [_number(tag, word) for word in words]


def set_numbers(parent: Element, tag: str, values: Iterable[float]) -> None:
    set_text(parent, tag, " ".join(repr(float(each)) for each in values))


def set_text(parent: Element, tag: str, text: str) -> None:
    """The child loses its attributes, which were about the text that it had."""
    for element in parent.findall(tag) or [SubElement(parent, tag)]:
        element.attrib, element.text = {}, text


def _number(tag: str, word: str) -> float:
    try:
        value = float(word)
    except ValueError:
        value = fields.number(f"<{tag}>", word)
    if not abs(value) <= MAX_COORDINATE:
        raise InputError(f"<{tag}> must be finite and within {MAX_COORDINATE:g} of zero, not {reprlib.repr(word)}")
    return value


def without_comments(text: str) -> str:
    """Each line keeps its number. CDATA becomes plain text."""

    def replacement(match: re.Match[str]) -> str:
        if match[0].startswith("<!--"):
            return "\n" * match[0].count("\n") if match[0].endswith("-->") else match[0]
        return html.escape(match[0][len("<![CDATA[") : -len("]]>")]) if match[0].endswith("]]>") else match[0]

    return _COMMENT_OR_CDATA.sub(replacement, text)


def _check_doctype(_name: str, system: str | None, _public: str | None, has_declarations: bool) -> None:
    if system or has_declarations:
        raise InputError("declares XML entities (a DOCTYPE), which SDF does not allow")


class _Builder:
    def __init__(self, spelling: Callable[[str], str]) -> None:
        self.tree = TreeBuilder()
        self._spelling = spelling
        self._depth = 0

    def open(self, tag: str, attributes: dict[str, str]) -> None:
        self._depth += 1
        if self._depth > MAX_DEPTH:
            raise InputError(f"is nested past the limit of {MAX_DEPTH} levels")
        if tag.startswith("xacro:"):
            raise InputError(f"is a template, with <{tag}>; run xacro on it first")
        self.tree.start(self._spelling(tag), {self._spelling(key): value for key, value in attributes.items()})

    def shut(self, tag: str) -> None:
        self._depth -= 1
        self.tree.end(self._spelling(tag))
