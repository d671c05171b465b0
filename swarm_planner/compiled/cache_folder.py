"""Where compiled code is kept."""

from __future__ import annotations

import os
import shutil
from pathlib import Path

_LEAST_FREE_BYTES = 100_000  # a small kernel's


def cache_folder() -> Path:
    """Where compiled code is kept. Deleting it is always safe."""
    if chosen := os.environ.get("SWARM_PLANNER_CACHE"):
        return Path(chosen)
    return Path(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")) / "swarm_planner"


def is_cache_writable() -> bool:
    folder = cache_folder().absolute()
    nearest = next(each for each in (folder, *folder.parents) if os.path.exists(each))
    return nearest.is_dir() and os.access(nearest, os.W_OK) and shutil.disk_usage(nearest).free > _LEAST_FREE_BYTES
