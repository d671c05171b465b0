"""A map's image, as 8-bit grey levels and a mask of the pixels that are not opaque."""

from __future__ import annotations

import contextlib
import logging
import os
import warnings
from collections.abc import Iterator
from pathlib import Path, PureWindowsPath

import numpy as np
from PIL import Image

from swarm_planner.arrays import Bytes, Flags
from swarm_planner.errors import InputError
from swarm_planner.files import admit_input
from swarm_planner.world.checks import MAX_CELLS, refuse_too_many_cells

MAX_IMAGE_BYTES = 1_000_000_000
_FORMATS = ("PPM", "PNG", "BMP", "JPEG", "GIF", "TIFF")
_SIXTEEN_BITS = ("I", "I;16", "I;16B", "I;16L")
_LUMA = (0.299, 0.587, 0.114, -0.4995)  # as Nav2's image library weighs colours, rounding down
_log = logging.getLogger("swarm_planner")


def find_image(written: str, folder: Path) -> Path:
    """The file that a map's `image` entry means, though it was written on Windows or on another machine."""
    if not written:
        raise InputError("image has no value")
    if os.path.exists(folder / written):
        return folder / written
    portable = Path(os.path.expanduser(written.replace("\\", "/")))
    if found := _in_any_case(folder, portable):
        return found
    moved = portable.is_absolute() or PureWindowsPath(written).is_absolute()
    if moved and (found := _in_any_case(folder, Path(portable.name))):
        _log.warning("image: there is no %s, so %s is read", written, found)
        return found
    raise InputError(f"image: there is no file {str(folder / portable)!r}")


def _in_any_case(folder: Path, relative: Path) -> Path | None:
    for part in relative.parts:
        if os.path.exists(folder / part):
            folder /= part
            continue
        names = sorted(os.listdir(folder)) if os.path.isdir(folder) else []
        matches = [name for name in names if name.casefold() == part.casefold()]
        if len(matches) > 1:
            raise InputError(f"image: {part!r} could be {' or '.join(map(repr, matches))}")
        if not matches:
            return None
        folder /= matches[0]
    return folder


def read_image(path: Path) -> tuple[Bytes, Flags | None]:
    """Grey levels with row 0 at the top, and which pixels are see-through, if any can be."""
    admit_input(path, MAX_IMAGE_BYTES)
    with _decoding(), Image.open(path, formats=_FORMATS) as image:
        refuse_too_many_cells(*image.size)
        if image.mode == "F":
            raise InputError("has floating-point pixels; save it with 8 or 16 bits")
        if image.mode in _SIXTEEN_BITS:
            levels = np.asarray(image)
            see_through = levels == image.info["transparency"] if "transparency" in image.info else None
            return (levels // 257).astype(np.uint8), see_through
        if "transparency" in image.info or image.mode in ("RGBA", "LA", "PA"):
            with_alpha = image if image.mode in ("RGBA", "LA") else image.convert("RGBA")
            return _greys(with_alpha), np.asarray(with_alpha.getchannel("A")) < 255
        return _greys(image), None


def _greys(image: Image.Image) -> Bytes:
    if image.mode in ("1", "L", "LA"):
        return np.asarray(image.convert("L"))
    return np.asarray(image.convert("RGB").convert("L", _LUMA))


@contextlib.contextmanager
def _decoding() -> Iterator[None]:
    """Pillow has many ways to say that a file is damaged."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            yield
    except (InputError, MemoryError, PermissionError):
        raise
    except Image.DecompressionBombError as error:
        raise InputError(f"is past the limit of {MAX_CELLS:,} cells") from error
    except Image.UnidentifiedImageError as error:
        raise InputError("is not a PGM, PNG, BMP, JPEG, GIF or TIFF image") from error
    except Exception as error:
        raise InputError(f"is truncated or damaged ({error})") from error
