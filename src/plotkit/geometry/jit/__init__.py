"""Loops that run as plain Python on small jobs and as machine code on large ones.

Both ways do the same IEEE arithmetic in the same order, so they give the same bits. A kernel, and
each function of its file that it calls, keeps to a small part of Python:

- Values are bools, 64-bit ints and floats. A variable keeps the type of its first value.
- Arrays, and named tuples of them, come in as arguments. Nothing is allocated.
- An index is one number for each axis, and is neither negative nor checked.
- There are `if`, `while`, `for` over a range or an array, and the calls in `expressions.CALLS`.

Numba would compile these too, but it takes twenty seconds over the route search where this takes
one, and it adds most of a second to every run.
"""

import ctypes
import threading
from collections.abc import Callable
from typing import Any, Generic, ParamSpec, TypeVar

from plotkit.geometry.jit.arguments import Layout, Packed

P = ParamSpec("P")
R = TypeVar("R")

# Rough seconds of plain Python that are worth loading machine code for.
_WORTH_LOADING = 0.1
_lock = threading.Lock()


class Kernel(Generic[P, R]):
    """Decorates a loop that returns an int or nothing. Call it as `loop.costing(seconds)(...)`."""

    def __init__(self, function: Callable[P, R]) -> None:
        self._plain = function
        self._compiled: dict[Layout, Callable[[int], int]] = {}
        self._spent = 0.0

    def costing(self, seconds: float) -> Callable[P, R]:
        """The quickest way to run a job that would take plain Python about this long."""
        self._spent += seconds  # Many small jobs add up to a large one.
        return self._plain if self._spent < _WORTH_LOADING else self._run_compiled

    def _run_compiled(self, *args: Any, **_: Any) -> Any:
        from plotkit.geometry.jit.machine import load

        packed = Packed(args)
        with _lock:
            if packed.layout not in self._compiled:
                address = load(self._plain, packed.layout)
                signature = ctypes.CFUNCTYPE(ctypes.c_int64, ctypes.c_void_p)
                self._compiled[packed.layout] = signature(address)
        result = self._compiled[packed.layout](packed.address)
        packed.write_back()
        return result
