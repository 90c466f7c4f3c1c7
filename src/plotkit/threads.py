"""Spreading work over the processor's cores. NumPy, Shapely and kernels run side by side.

How work is cut up never depends on the number of cores, so neither does any result.
"""

import os
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor, wait
from typing import TypeVar

T = TypeVar("T")
R = TypeVar("R")


def cores() -> int:
    """joblib gives each worker of a batch its share of them, in Numba's variable."""
    share = os.environ.get("NUMBA_NUM_THREADS", "")
    if share.isdecimal():
        return max(int(share), 1)
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def side_by_side(work: Callable[[T], R], items: Iterable[T]) -> list[R]:
    """The results in the items' order, or the error of the first item that has one."""
    items = list(items)
    threads = min(len(items), cores())
    if threads < 2:
        return list(map(work, items))
    pool = ThreadPoolExecutor(threads)
    try:
        return list(map(_result, [pool.submit(work, item) for item in items]))
    finally:
        pool.shutdown(wait=False, cancel_futures=True)


def in_parts(work: Callable[[slice], R], count: int, size: int = 1 << 15) -> list[R]:
    """Side by side, for each run of `size` among so many items."""
    starts = range(0, count, size)
    return side_by_side(work, (slice(start, min(start + size, count)) for start in starts))


def ahead(items: Iterable[T]) -> Iterator[T]:
    """The same items, each made while the one before it is being used. None may be None."""
    source = iter(items)
    if cores() < 2:
        yield from source
        return
    with ThreadPoolExecutor(1) as pool:
        coming = pool.submit(next, source, None)
        while (item := _result(coming)) is not None:
            coming = pool.submit(next, source, None)
            yield item


def _result(future: Future[R]) -> R:
    while not future.done():
        wait([future], timeout=0.1)  # On Windows, Ctrl-C does not end an endless wait.
    return future.result()
