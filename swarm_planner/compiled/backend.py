"""The seam between kernels and whatever runs them. Each backend is a module with these members."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import AbstractContextManager
from typing import Any, NamedTuple, Protocol, TypeVar

from numpy.typing import NDArray

FunctionT = TypeVar("FunctionT", bound=Callable[..., Any])


class Options(NamedTuple):
    makes_arrays: bool = False
    is_inlined: bool = False
    may_reorder: bool = False

    @property
    def for_njit(self) -> dict[str, Any]:
        """What numba's public decorator can be told of them. NaN and infinity always keep their meaning."""
        fastmath = {"contract", "reassoc", "arcp", "nsz"} if self.may_reorder else False
        return {"nogil": True, "error_model": "numpy", "fastmath": fastmath}


class Backend(Protocol):
    """Calls by address let one compiled optimiser serve every cost, and one planner serve every optimiser."""

    CARRIES_EXCEPTIONS: bool
    """Whether an exception comes back through a call by address."""

    def compiled(self, function: FunctionT, options: Options) -> FunctionT:
        """A kernel, which Python and other kernels can call."""

    def kernel_address(self, kernel: Any, first_type: Any, second_type: Any) -> int:
        """Compile a kernel of two arguments for these numba types. Nothing checks that its callers keep to them."""

    def call_function(self, address: int, first: Any, second: Any) -> float:
        """In a kernel, call the one at an address, which returns a float."""

    def call_procedure(self, address: int, first: Any, second: Any) -> None:
        """The same for one that returns nothing."""

    def typed_context(self, example: Any) -> tuple[Callable[[Any], int], Callable[[int], Any]]:
        """A pair for kernels: one takes the address of a value of the example's very type, and the other reads it back.

        The address holds until the kernel that took it returns, and keeps no array alive. Any other type is refused
        when that kernel is compiled, since the reader would take its bytes for something else.
        """

    def lasting_context(self, example: Any) -> tuple[Callable[[Any, NDArray[Any]], int], Callable[[int], Any]]:
        """The same, but the first copies the value into an array of words, which must be large enough.

        The address holds for as long as the caller keeps that array and the value's own.
        """

    def record_address(self, records: NDArray[Any]) -> int:
        """What to pass by address to a kernel that takes the first of these records."""

    def is_uncached(self, kernel: Any) -> bool:
        """Whether it has never been compiled, and compiling it in another process would be of use to this one."""

    def was_all_kept(self) -> bool:
        """Whether the next process will find all that this one has compiled."""

    def before_each_compile(self, callback: Callable[[], None]) -> AbstractContextManager[Any]:
        """Meanwhile, call back whenever a kernel is compiled, as opposed to loaded."""
