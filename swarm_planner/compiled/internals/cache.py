"""The disk cache of compiled kernels.

Numba's own cache misses edits to a callee in another file, trusts damaged files, and shares an index between
processes. Here each kernel has one checksummed file, named after everything that its machine code depends on.
"""

from __future__ import annotations

import contextlib
import functools
import hashlib
import logging
import os
import pickle
import re
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numba
import numpy as np
from numba.core import compiler, serialize
from numba.core.caching import NullCache
from numba.core.runtime import rtsys

from swarm_planner import portable
from swarm_planner.compiled.cache_folder import cache_folder, is_cache_writable

_PACKAGE = Path(__file__).resolve().parents[2]
_IMPORT = re.compile(rb"^from (swarm_planner|\.+)([\w.]*) import (\([^)]*\)|.*)|^import swarm_planner([\w.]*)", re.M)
_OUR_FILE = re.compile(r".+-[0-9a-f]{24}\.kernel(\.\w+)?")
_CHECKSUM_BYTES = 32
_FOLDER_MODE, _FILE_MODE = 0o755, 0o644  # an image is built by one user and run by another, who only reads
MAX_CACHE_BYTES = 200_000_000
_ADVICE = "Make room there, or set SWARM_PLANNER_CACHE to another folder."
_log = logging.getLogger("swarm_planner")
Target = tuple[str, str, str]  # the architecture, the processor and its instructions, as LLVM names them


def was_all_kept() -> bool:
    """Whether everything that this process has compiled is in the cache."""
    return not _warn_of_loss.cache_info().currsize


class KernelCache(NullCache):
    """Stands in for numba's cache of one function. Any trouble with the disk only means compiling again."""

    def __init__(self, function: Callable[..., Any], variant: str) -> None:
        self._name = f"{function.__module__}.{function.__name__}.{variant}"
        self._line = function.__code__.co_firstlineno
        source = Path(function.__code__.co_filename)
        # Hashed at import, so that an edit made while this process runs cannot label old code as new.
        cacheable = function.__closure__ is None and source.is_file()
        self._sources = _digest_of_sources(source) if cacheable else None

    def load_overload(self, signature: Any, context: Any) -> Any:
        if self._sources is None:
            return None
        own_target = context.codegen().magic_tuple()
        for target in _targets_for(own_target):
            file = self._file(signature, target)
            if (payload := _payload_of(file)) is not None:
                if target == own_target:
                    with contextlib.suppress(OSError):
                        os.utime(file)  # what is in use is pruned last
                return _revive(payload, context)
        _announce_compilation()
        return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        if self._sources is None or compiled.library.has_dynamic_globals or compiled.lifted:
            return
        payload = serialize.dumps(compiled._reduce())
        destination = self._file(signature, compiled.codegen.magic_tuple())
        try:
            destination.parent.mkdir(mode=_FOLDER_MODE, parents=True, exist_ok=True)
            _prune(destination.parent)
            _write_whole(destination, _checksum(destination, payload) + payload)
        except OSError as error:
            _warn_of_loss(error.strerror or str(error))

    def holds_any(self, codegen: Any) -> bool:
        stems = map(self._stem, _targets_for(codegen.magic_tuple()))
        return any(any(cache_folder().glob(f"{stem}*.kernel")) for stem in stems)

    def _file(self, signature: Any, target: Target) -> Path:
        return cache_folder() / f"{self._stem(target)}{_short_hash(str(signature))}.kernel"

    def _stem(self, target: Target) -> str:
        tools = (sys.version, numba.__version__, np.__version__, numba.config.BOUNDSCHECK)  # type: ignore[attr-defined]
        return f"{self._name}-{_short_hash(repr((self._sources, self._line, target, tools)))}"


@functools.cache
def _targets_for(own: Target) -> tuple[Target, ...]:
    """Code for this very processor is the faster, and comes first."""
    baseline = own[0], portable.BASELINE.processor, ""
    return (own, baseline) if baseline != own and portable.runs_here() else (own,)


def _payload_of(file: Path) -> bytes | None:
    try:
        stored = file.read_bytes()
    except OSError:
        return None
    checksum, payload = stored[:_CHECKSUM_BYTES], stored[_CHECKSUM_BYTES:]
    return payload if checksum == _checksum(file, payload) else None


def _write_whole(destination: Path, content: bytes) -> None:
    descriptor, draft = tempfile.mkstemp(dir=destination.parent, prefix=f"{destination.name}.")
    try:
        with open(descriptor, "wb") as file:
            file.write(content)
        os.chmod(draft, _FILE_MODE)
        os.replace(draft, destination)
    finally:
        Path(draft).unlink(missing_ok=True)


def _short_hash(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:12]


def _revive(payload: bytes, context: Any) -> Any:
    # Numba would load its whole compiler here, which takes half a second. Machine code needs only the runtime and,
    # if it hashes text, a symbol that the compiler's modules define.
    rtsys.initialize(context)
    if b"_numba_hashsecret" in payload:
        context.refresh()
    return compiler.CompileResult._rebuild(context, *pickle.loads(payload))


def _checksum(file: Path, payload: bytes) -> bytes:
    return hashlib.sha256(file.name.encode() + payload).digest()


@functools.cache
def _announce_compilation() -> bool:
    """Returns whether it promised to keep the result."""
    folder = cache_folder().absolute()
    if is_cache_writable():
        _log.info("Compiling. This happens once; the result is kept in %s", folder)
    else:
        _log.warning("Compiling, as every run must: %s cannot be written. %s", folder, _ADVICE)
    return is_cache_writable()


@functools.cache
def _warn_of_loss(cause: str) -> None:
    """A disk may fill up meanwhile, and a quota shows only when it is passed."""
    if _announce_compilation():
        folder = cache_folder().absolute()
        _log.warning("The next run must compile again: %s cannot be written (%s). %s", folder, cause, _ADVICE)


@functools.cache
def _prune(folder: Path) -> None:
    """Once a process, delete the kernels past the size limit that have gone unused the longest."""
    kept = []
    for file in folder.iterdir():
        if _OUR_FILE.fullmatch(file.name):
            with contextlib.suppress(OSError):  # another process may be pruning too
                status = file.stat()
                kept.append((status.st_mtime, status.st_size, file))
    total = 0
    for _, size, file in sorted(kept, reverse=True):
        total += size
        if total > MAX_CACHE_BYTES:
            with contextlib.suppress(OSError):
                file.unlink()


@functools.cache
def _digest_of_sources(first: Path) -> str:
    """A hash of this file, of every module of the package that it imports, however indirectly, and of the backend."""
    waiting = [first, Path(__file__).resolve().with_name("tuned.py")]
    reached = set(waiting)
    while waiting:
        imported = _read_module(waiting.pop())[1] - reached
        reached |= imported
        waiting += imported
    return hashlib.sha256(b"".join(sorted(_read_module(path)[0] for path in reached))).hexdigest()


@functools.cache
def _read_module(path: Path) -> tuple[bytes, frozenset[Path]]:
    """A module's own hash, and the files of the package that it imports from."""
    text = path.read_bytes()
    stems = []
    for base, module, names, whole_module in _IMPORT.findall(text):
        root = path.joinpath(*[".."] * len(base)).resolve() if base.startswith(b".") else _PACKAGE
        stem = root.joinpath(*(module or whole_module).decode().split("."))
        stems += [stem, *(stem / name.decode() for name in re.findall(rb"\w+", names) if stem.is_dir())]
    files = (file for stem in stems for file in (Path(f"{stem}.py"), stem / "__init__.py"))
    return hashlib.sha256(text).digest(), frozenset(file for file in files if file.is_file())
