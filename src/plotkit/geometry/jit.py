"""Loops that run as plain Python on small jobs and compiled by Numba on large ones.

Both ways do the same IEEE arithmetic in the same order, so they give the same bits.
Kernels allocate nothing: their callers pass in every array. That lets Numba skip
reference counting, which would otherwise cost more than the small helpers themselves.
Numba renews its cache when a kernel's own file changes, so helpers stay in that file.
"""

import logging
import threading
from collections.abc import Callable
from functools import cache
from typing import Any, Generic, ParamSpec, TypeVar

P = ParamSpec("P")
R = TypeVar("R")

# Rough seconds of plain Python that are worth a cache look-up, and worth a compile.
_WORTH_LOADING = 0.4
_WORTH_COMPILING = 3.0
# Once one loop of a job has been worth compiling, the lesser ones join it in the same wait.
_WORTH_FINISHING = 0.01
_large_job = threading.Event()

_new_helpers: list[Callable[..., Any]] = []
_lock = threading.Lock()


def helper(function: Callable[P, R]) -> Callable[P, R]:
    """Let kernels call this function."""
    _new_helpers.append(function)
    return function


class Kernel(Generic[P, R]):
    """Decorates a loop. Call it as `loop.costing(seconds)(arguments)`."""

    def __init__(self, function: Callable[P, R]) -> None:
        self._plain = function
        self._compiled: Any = None

    def costing(self, seconds: float) -> Callable[P, R]:
        """The quickest way to run a job that would take plain Python about this long."""

        def run(*args: P.args, **kwargs: P.kwargs) -> R:
            if seconds > _WORTH_COMPILING:
                _large_job.set()
            worth = _WORTH_FINISHING if _large_job.is_set() else _WORTH_LOADING
            if self._compiled is not None or (seconds > worth and self._load(args)):
                result: R = self._compiled(*args, **kwargs)
                return result
            return self._plain(*args, **kwargs)

        return run

    def _load(self, args: tuple[Any, ...]) -> bool:
        import numba
        from numba.core import event
        from numba.extending import register_jitable

        from plotkit.geometry.jit_cache import CheckedCache

        class OnCacheMiss(event.Listener):  # type: ignore[misc]
            def on_start(self, _: object) -> None:
                if not _large_job.is_set():
                    raise _NotWorthCompiling
                _announce()

            def on_end(self, _: object) -> None:
                pass

        with _lock:
            while _new_helpers:
                register_jitable(_nrt=False, forceinline=True)(_new_helpers.pop())
            signature = tuple(numba.typeof(argument) for argument in args)
            for cached in (True, False):
                try:
                    compiled = numba.njit(nogil=True, _nrt=False)(self._plain)
                    if cached:
                        compiled._cache = CheckedCache(self._plain)
                    with event.install_listener("numba:compile", OnCacheMiss()):
                        compiled.compile(signature)
                except _NotWorthCompiling:
                    break
                except (RuntimeError, OSError):
                    if not cached:  # With nowhere to keep a cache, compile for this run alone.
                        raise
                else:
                    self._compiled = compiled
                    return True
        return False


class _NotWorthCompiling(Exception):
    pass


@cache
def _announce() -> None:
    logging.getLogger("plotkit").warning(
        "Compiling fast loops for this machine. It takes some seconds, the first time only."
    )
