"""numba fails to import beside a `coverage` older than 7.6.1, which is what apt installs along with colcon."""

from __future__ import annotations

import contextlib
import sys
from collections.abc import Iterator


@contextlib.contextmanager
def hidden_if_too_old() -> Iterator[None]:
    """Meanwhile such a `coverage` cannot be imported, and numba does without it."""
    try:
        import coverage
    except ImportError:
        yield
        return
    if not hasattr(getattr(coverage, "types", None), "Tracer"):
        sys.modules["coverage"] = None  # type: ignore[assignment]
    try:
        yield
    finally:
        sys.modules["coverage"] = coverage
