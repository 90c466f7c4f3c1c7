"""How plotkit runs: on every core, and stopping promptly on Ctrl-C.

NumPy, Shapely and the kernels run side by side in threads. Work is cut up by its size, never by the
number of cores, and sums keep their order, so threads never change a result.

Python hears a signal only between its own steps, and one step in a library can take many seconds.
So a thread watches for Ctrl-C, and ends the process if Python has not done so within a second.
"""

import os
import signal
import socket
import sys
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import AbstractContextManager, contextmanager, nullcontext
from functools import cache
from typing import TypeVar

T = TypeVar("T")
R = TypeVar("R")
#: This is held while files are written, so that Ctrl-C never ends the process halfway through.
writing = threading.Lock()
_SECONDS_TO_TIDY = 0.6
_was_heard = threading.Event()


def count_cores() -> int:
    """Count the cores to use. joblib gives each worker of a batch its share in Numba's variable."""
    share = os.environ.get("NUMBA_NUM_THREADS", "")
    if share.isdecimal():
        return max(int(share), 1)
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def map_in_threads(work: Callable[[T], R], items: Iterable[T]) -> list[R]:
    """Give the results in the items' order, or raise the error of the first item that has one."""
    items = list(items)
    threads = min(len(items), count_cores())
    if threads < 2:
        return list(map(work, items))
    pool = ThreadPoolExecutor(threads)
    try:
        return list(map(_wait_for, [pool.submit(work, item) for item in items]))
    finally:
        pool.shutdown(wait=False, cancel_futures=True)


def map_in_parts(work: Callable[[slice], R], count: int, size: int = 1 << 15) -> list[R]:
    """Cut `count` items into slices of this size, and work on those in threads."""
    starts = range(0, count, size)
    return map_in_threads(work, (slice(start, min(start + size, count)) for start in starts))


def make_ahead(items: Iterable[T]) -> Iterator[T]:
    """Yield the items, making each while the one before is in use. No item may be None."""
    source = iter(items)
    if count_cores() < 2:
        yield from source
        return
    with ThreadPoolExecutor(1) as pool:
        coming = pool.submit(next, source, None)
        while (item := _wait_for(coming)) is not None:
            coming = pool.submit(next, source, None)
            yield item


def _wait_for(future: Future[R]) -> R:
    while not future.done():
        wait([future], timeout=0.1)  # On Windows, Ctrl-C does not end an endless wait.
    return future.result()


def stop_promptly() -> None:
    """Take over Ctrl-C. Only the command does this, so that programs keep their own signals."""
    signal.signal(signal.SIGTERM, _interrupt)
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, _interrupt)
    signal.set_wakeup_fd(_start_watcher().fileno(), warn_on_full_buffer=False)


def stop_in_own_time() -> None:
    """Stop watching for Ctrl-C, in a command that handles it itself."""
    signal.set_wakeup_fd(-1)


def ignore_ctrl_c() -> AbstractContextManager[None]:
    """Ignore Ctrl-C while starting workers. They then ignore it for good, and we end them."""
    return _handle_ctrl_c_with(signal.SIG_IGN)


def let_ctrl_c_kill() -> AbstractContextManager[None]:
    """Let Ctrl-C end the process during a long call that holds the interpreter."""
    is_main = threading.current_thread() is threading.main_thread()
    is_ours = is_main and signal.getsignal(signal.SIGINT) is _interrupt
    return _handle_ctrl_c_with(signal.SIG_DFL) if is_ours else nullcontext()


@contextmanager
def _handle_ctrl_c_with(handler: signal.Handlers) -> Iterator[None]:
    previous = signal.signal(signal.SIGINT, handler)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, previous)


def _interrupt(*_: object) -> None:
    _was_heard.set()
    raise KeyboardInterrupt


@cache
def _start_watcher() -> socket.socket:
    """Start the thread that watches for Ctrl-C, and give the socket that Python reports it on."""
    bell, alarm = socket.socketpair()
    alarm.setblocking(False)

    def watch() -> None:
        while bell.recv(1)[0] not in (signal.SIGINT, signal.SIGTERM):
            pass
        time.sleep(_SECONDS_TO_TIDY)
        with writing:
            if not _was_heard.is_set():
                print("Aborted!", file=sys.stderr, flush=True)
            os._exit(1)

    threading.Thread(target=watch, daemon=True).start()
    return alarm
