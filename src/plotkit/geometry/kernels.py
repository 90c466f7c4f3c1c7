"""Loops that run as plain Python on small jobs, and compiled by Numba on large ones.

Both ways do the same IEEE arithmetic in the same order, so they give the same bits. Numba renews
its cache only when a kernel's own file changes, so a kernel's helpers and constants stay in that
file. Compiled code cannot be interrupted, so one call should take well under a second.
`sheet/warming.py` must reach every kernel, and a test checks that it does.

Numba trusts its cache, so a damaged file could crash it, and two processes can mix up its entries.
It therefore gets a private folder each time. What lasts is a zip of that folder, which has
checksums and is replaced whole. The zip lies in the package's `__pycache__`, in the user's cache
folder, or in `PLOTKIT_CACHE_DIR`.
"""

import functools
import inspect
import io
import os
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from types import FunctionType
from typing import Any, ClassVar, Generic, ParamSpec, TypeVar
from zipfile import ZipFile

from plotkit.errors import OutputError
from plotkit.files import cache
from plotkit.files.inputs import compute_digest
from plotkit.files.writing import write_files

P = ParamSpec("P")
R = TypeVar("R")

COMPILING = "Compiling plotkit's drawing routines. This happens once, and takes about 15 seconds."
# Loading Numba takes about as long as this many seconds of plain Python.
_WORTH_LOADING = 0.75
# Helpers are inlined, since a real call would spend most of its time counting references to arrays.
_OPTIONS = {"nogil": True, "forceinline": True}
_lock = threading.Lock()
Function = Callable[..., object]


def _say_on_a_terminal(words: str) -> None:
    if sys.stderr and sys.stderr.isatty():
        print(words, file=sys.stderr)


def _keep_quiet(words: str) -> None:
    pass


class Kernel(Generic[P, R]):
    """A decorator for a loop. Call the result as `loop.choose_for(seconds)(...)`."""

    every: ClassVar[list["Kernel[Any, Any]"]] = []
    #: The time that all kernels have been asked for, since many small jobs add up to a large one.
    _seconds_spent: ClassVar[float] = 0.0
    #: How to tell the user of the wait.
    say: ClassVar[Callable[[str], None]] = _say_on_a_terminal

    def __init__(self, function: Callable[P, R]) -> None:
        self._plain = function
        #: The compiled code for each combination of argument types.
        self._compiled: dict[tuple[object, ...], Callable[P, R]] = {}
        Kernel.every.append(self)

    def choose_for(self, seconds: float) -> Callable[P, R]:
        """Choose the quickest way to run a job that would take plain Python about this long."""
        Kernel._seconds_spent += seconds
        return self._run_plain if Kernel._seconds_spent < _WORTH_LOADING else self._run_compiled

    @property
    def is_cached(self) -> bool:
        return _is_stored(self._plain)

    def _run_plain(self, *args: P.args, **kwargs: P.kwargs) -> R:
        plain: Callable[..., R] = self._plain
        return plain(*map(_convert_for_python, args))

    def _run_compiled(self, *args: P.args, **kwargs: P.kwargs) -> R:
        with _lock:
            import numba

            signature = tuple(map(numba.typeof, args))
            if signature not in self._compiled:
                self._compiled[signature] = self._load(signature)
        return self._compiled[signature](*args, **kwargs)

    def _load(self, signature: tuple[object, ...]) -> Any:
        import numba

        _register_helpers(self._plain)
        if not self.is_cached:
            say, Kernel.say = Kernel.say, _keep_quiet
            say(COMPILING)
        try:
            with _unpack_code(self._plain) as folder, _configure_numba(folder):
                return numba.njit([signature], cache=True, **_OPTIONS)(self._plain)
        except OSError:  # With no room for a cache, the code serves this run alone.
            return numba.njit([signature], **_OPTIONS)(self._plain)


@contextmanager
def _configure_numba(cache_folder: Path) -> Iterator[None]:
    """Change Numba's settings for a moment only, since a program may have its own use for it."""
    from numba import config

    before = config.CACHE_DIR, config.LOOP_VECTORIZE
    # Most loops here make a few turns, and vector instructions slow those by half.
    config.CACHE_DIR, config.LOOP_VECTORIZE = str(cache_folder), 0
    try:
        yield
    finally:
        config.CACHE_DIR, config.LOOP_VECTORIZE = before


def mention_compiling(say: Callable[[str], None] | None) -> None:
    """Set how the user is told, once, that compiling will take a while."""
    Kernel.say = say or _keep_quiet


def foresee_work(seconds: float) -> None:
    """Use compiled code from now on, if this much plain Python would come to loading it anyway."""
    if Kernel._seconds_spent + seconds >= _WORTH_LOADING:
        always_compile()


def always_compile() -> None:
    Kernel._seconds_spent += _WORTH_LOADING


def _convert_for_python(value: Any) -> Any:
    """Wrap arrays in memoryviews. Those give Python's own numbers, which are quicker to use."""
    if isinstance(value, tuple):
        return value._make(map(_convert_for_python, value))  # type: ignore[attr-defined]
    return memoryview(value) if getattr(value, "ndim", 0) else value


def _register_helpers(function: Callable[..., object]) -> None:
    for name in function.__code__.co_names:
        if isinstance(helper := function.__globals__.get(name), FunctionType):
            _register(helper)


@functools.cache
def _register(helper: FunctionType) -> None:
    from numba.extending import register_jitable

    register_jitable(**_OPTIONS)(helper)
    _register_helpers(helper)


def _is_stored(function: Function) -> bool:
    return bool(_read_code(function))


@contextmanager
def _unpack_code(function: Function) -> Iterator[Path]:
    """Give a folder that holds the function's stored code, and store whatever is added to it."""
    stored = _read_code(function)
    with TemporaryDirectory(prefix="plotkit-", ignore_cleanup_errors=True) as scratch:
        folder = Path(scratch)
        for name, content in stored.items():
            (folder / name).parent.mkdir(exist_ok=True)
            (folder / name).write_bytes(content)
        yield folder
        files = {
            f"{path.parent.name}/{path.name}": path.read_bytes() for path in folder.glob("*/*")
        }
    if files != stored:
        _store_code(function, files)


def _read_code(function: Function) -> dict[str, bytes]:
    """Read the fullest zip, since additions to a read-only one are stored in the next place."""
    found: list[dict[str, bytes]] = []
    for path in _list_cache_files(function):
        # A damaged file raises any of half a dozen errors, and each just means compiling again.
        with suppress(Exception), ZipFile(path) as archive:
            found.append({name: archive.read(name) for name in archive.namelist()})
    return max(found, key=len, default={})


def _store_code(function: Function, files: dict[str, bytes]) -> None:
    with ZipFile(buffer := io.BytesIO(), "w") as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    for path in _list_cache_files(function):
        with suppress(OutputError):
            write_files({path: buffer.getvalue()})
            return


def _list_cache_files(function: Function) -> list[Path]:
    """List where the code may be stored: with the package, and then in the user's cache."""
    name = f"{function.__name__.strip('_')}-{_make_fingerprint(function)}.kernel"
    own = [] if cache.find_chosen_folder() else [Path(__file__).with_name("__pycache__")]
    return [folder / name for folder in (*own, cache.find_folder())]


def _make_fingerprint(function: Function) -> str:
    """Digest all that the code depends on, even bounds checking, which Numba's cache overlooks."""
    from numba import __version__

    source = Path(inspect.getfile(function))
    setting = __version__, sys.version, os.environ.get("NUMBA_BOUNDSCHECK")
    return compute_digest(repr((source, source.stat().st_mtime_ns, setting)).encode())[:24]
