"""A user's Python file, with the files beside it that it imports, as text that can run on a machine without them."""

from __future__ import annotations

import ast
import hashlib
import importlib.abc
import importlib.util
import sys
import threading
from collections.abc import Iterator
from importlib.machinery import ModuleSpec
from pathlib import Path
from types import CodeType, ModuleType
from typing import Any, NamedTuple

from swarm_planner.files import MAX_TEXT_BYTES, admit_input, naming


class Source(NamedTuple):
    path: str
    text: bytes


Sources = dict[str, Source]  # by the name under which each is imported; the first imports the rest

_running = threading.RLock()  # a cluster's worker may be given the same file on several threads


def sources_of(file: Path) -> Sources:
    sources: Sources = {}
    waiting = [file]
    while waiting:
        if (path := waiting.pop()).stem not in sources:
            with naming(path):
                admit_input(path, MAX_TEXT_BYTES)
                sources[path.stem] = source = Source(str(path.absolute()), path.read_bytes())
            beside = (path.with_name(f"{name}.py") for name in _imported_by(source.text))
            waiting += sorted(each for each in beside if each.is_file())
    return sources


def digest_of(sources: Sources) -> str:
    """Of their text alone, so that moving the folder changes nothing."""
    return hashlib.sha256(repr([each.text for each in sources.values()]).encode()).hexdigest()[:16]


def make_importable(sources: Sources) -> None:
    """From now on `import` finds these very texts, also in place of earlier versions that were offered here."""
    with _running:
        if _FINDER not in sys.meta_path:
            sys.meta_path.insert(0, _FINDER)
        if any(_FINDER.sources.get(name, source) != source for name, source in sources.items()):
            for name in sources.keys() & _FINDER.sources.keys():  # one that is unchanged may hold one that is not
                sys.modules.pop(name, None)
        _FINDER.sources.update(sources)


def run_first(sources: Sources) -> ModuleType:
    """The first file as a module. Its name holds the digest, so each version runs once, and is compiled for itself."""
    (stem, source), *beside = sources.items()
    name = f"{stem.replace('.', '_')}_{digest_of(sources)}"
    with _running:
        make_importable({**dict(beside), name: source})
        return importlib.import_module(name)


def _imported_by(text: bytes) -> Iterator[str]:
    try:
        tree = ast.parse(text)
    except (SyntaxError, ValueError):  # running it will say so
        return
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names if alias.name not in sys.stdlib_module_names)
        elif isinstance(node, ast.ImportFrom) and node.module and node.module not in sys.stdlib_module_names:
            yield node.module


class _Loader(importlib.abc.SourceLoader):
    def __init__(self, source: Source) -> None:
        self._source = source

    def get_filename(self, _name: str) -> str:
        return self._source.path

    def get_data(self, _path: str) -> bytes:
        return self._source.text

    def get_code(self, _name: str) -> CodeType:
        """Never from a .pyc, which may be of another text."""
        return compile(self._source.text, self._source.path, "exec", dont_inherit=True)


class _Finder(importlib.abc.MetaPathFinder):
    def __init__(self) -> None:
        self.sources: Sources = {}

    def find_spec(self, name: str, _path: Any = None, _target: Any = None) -> ModuleSpec | None:
        if name not in self.sources:
            return None
        return importlib.util.spec_from_loader(name, _Loader(self.sources[name]))


_FINDER = _Finder()
