"""A rectangle of a grid's cells."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any, NamedTuple, TypeVar

from numpy.typing import NDArray

ArrayT = TypeVar("ArrayT", bound=NDArray[Any])


class Window(NamedTuple):
    """The top row and the right column are the first that lie outside."""

    bottom: int
    top: int
    left: int
    right: int

    @classmethod
    def whole(cls, shape: tuple[int, ...]) -> Window:
        return cls(0, shape[0], 0, shape[1])

    @classmethod
    def around(cls, windows: Iterable[Window]) -> Window:
        bottoms, tops, lefts, rights = zip(*windows, strict=True)
        return cls(min(bottoms), max(tops), min(lefts), max(rights))

    @property
    def cells(self) -> tuple[slice, slice]:
        return slice(self.bottom, self.top), slice(self.left, self.right)

    @property
    def area(self) -> int:
        return (self.top - self.bottom) * (self.right - self.left)

    def grown(self, by: int, shape: tuple[int, ...], multiple: int = 1) -> Window:
        """By so many cells to each side, and on to the next multiple, but not past the grid's edges."""
        bottom, top, left, right = self.bottom - by, self.top + by, self.left - by, self.right + by
        if multiple > 1:
            bottom, top = bottom - bottom % multiple, top + -top % multiple
            left, right = left - left % multiple, right + -right % multiple
        return Window(max(bottom, 0), min(top, shape[0]), max(left, 0), min(right, shape[1]))

    def coarser(self, rows: int, columns: int) -> Window:
        """In a table with one entry for so many rows and columns."""
        return Window(self.bottom // rows, -(-self.top // rows), self.left // columns, -(-self.right // columns))

    def within(self, outer: Window) -> Window:
        """Counted from the corner of a window that holds it."""
        bottom, left = outer.bottom, outer.left
        return Window(self.bottom - bottom, self.top - bottom, self.left - left, self.right - left)

    def cut_from(self, table: ArrayT) -> ArrayT:
        """A copy, of the same type to a kernel as the table itself."""
        part: Any = table[self.cells].copy()
        part.setflags(write=table.flags.writeable)
        return part  # type: ignore[no-any-return]
