"""Read text as people save it, and write files whole or not at all."""

from __future__ import annotations

import codecs
import contextlib
import logging
import os
import secrets
import shutil
import stat
from collections.abc import Iterator
from contextvars import ContextVar
from pathlib import Path

from swarm_planner.errors import InputError

PathLike = str | os.PathLike[str]

MAX_TEXT_BYTES = 32_000_000
_MARKED_ENCODINGS = (
    ((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE), "utf-32"),
    ((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE), "utf-16"),
)
_STRAY_BYTES = {0xDC00 + byte: bytes([byte]).decode("cp1252", errors="replace") for byte in range(128, 256)}
_files_read: ContextVar[list[Path]] = ContextVar("files_read")
_log = logging.getLogger("swarm_planner")


@contextlib.contextmanager
def naming(subject: object) -> Iterator[None]:
    """Put the name of a file or an entry in front of whatever goes wrong inside, once."""
    prefix = f"{subject}: "
    try:
        yield
    except InputError as error:
        raise InputError(prefix + str(error).removeprefix(prefix)) from error.__cause__
    except OSError as error:
        raise InputError(prefix + (error.strerror or str(error)).lower()) from error


@contextlib.contextmanager
def files_read() -> Iterator[list[Path]]:
    """Collect every file that is read inside the block, images and includes too, for `refuse_overwrite`."""
    paths: list[Path] = []
    token = _files_read.set(paths)
    try:
        yield paths
    finally:
        _files_read.reset(token)


def admit_input(path: PathLike, max_bytes: int) -> None:
    """Refuse what could not be read promptly: a folder, a device, a pipe, or a file past the limit."""
    try:
        status = os.stat(path)
    except ValueError as error:
        raise InputError("not a valid file name") from error
    if not stat.S_ISREG(status.st_mode):
        raise InputError("is a folder, not a file" if stat.S_ISDIR(status.st_mode) else "is not a regular file")
    if status.st_size > max_bytes:
        raise InputError(f"its {status.st_size:,} bytes are past the limit of {max_bytes:,}")
    _files_read.get([]).append(Path(path))


def read_text(path: PathLike, max_bytes: int = MAX_TEXT_BYTES) -> str:
    """A text file in UTF-8, UTF-16, UTF-32 or Windows-1252, without its byte-order mark and with plain line ends."""
    with naming(path):
        admit_input(path, max_bytes)
        data = Path(path).read_bytes()
        encoding = _encoding_of(data)
        try:
            text = data.decode(encoding)
        except UnicodeDecodeError as error:
            if encoding != "utf-8":
                raise InputError(f"is damaged {encoding.upper()} text: {error.reason}") from error
            text = data.decode(errors="surrogateescape").translate(_STRAY_BYTES)
            if "\0" not in text:
                line = data.count(b"\n", 0, error.start) + 1
                _log.warning("%s: line %d is not UTF-8, and is read as Windows-1252; save it as UTF-8", path, line)
        text = text.lstrip("\ufeff").rstrip("\0\x1a")
        if "\0" in text:
            raise InputError("is not a text file")
    return text.replace("\r\n", "\n").replace("\r", "\n")


def _encoding_of(data: bytes) -> str:
    for marks, encoding in _MARKED_ENCODINGS:
        if data.startswith(marks):
            return encoding
    # Our formats open with ASCII, which UTF-16 pads with zeros.
    zeros = [place for place, byte in enumerate(data[:4]) if byte == 0]
    return "utf-16-le" if zeros == [1, 3] else "utf-16-be" if zeros == [0, 2] else "utf-8"


@contextlib.contextmanager
def write_whole(path: PathLike) -> Iterator[Path]:
    """Give a draft with the same suffix to write to. It takes the place of `path` only if the block ends well."""
    with naming(path):
        destination = _destination(path)
        destination.parent.mkdir(parents=True, exist_ok=True)
    draft = destination.with_name(f".draft-{secrets.token_hex(6)}{Path(path).suffix}")
    try:
        draft.touch(exist_ok=False)
        yield draft
        with draft.open("rb") as written:
            os.fsync(written.fileno())
        if destination.exists():
            shutil.copymode(destination, draft)
        draft.replace(destination)
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {(error.strerror or str(error)).lower()}") from error
    finally:
        with contextlib.suppress(OSError):
            draft.unlink()


def refuse_overwrite(output: PathLike, *inputs: PathLike) -> None:
    """Refuse, before any work is done, an output that is one of the inputs or that could not be written."""
    with naming(output):
        destination = _destination(output)
        if destination.exists() and any(os.path.exists(each) and destination.samefile(each) for each in inputs):
            raise InputError("is an input, and would be overwritten; choose another name")
        folder = next(parent for parent in destination.parents if parent.exists())
        if not folder.is_dir() or not os.access(folder, os.W_OK):
            raise InputError(f"cannot be written: {folder} is not a folder that you may write to")


def _destination(path: PathLike) -> Path:
    destination = Path(os.path.realpath(path))
    if os.path.exists(path) and not destination.is_file():
        raise InputError("cannot be written: it is a folder or a device")
    return destination
