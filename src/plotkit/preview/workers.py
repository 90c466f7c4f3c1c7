"""Running work in other processes, so that it can be stopped and holds up nothing else.

A worker is killed when the page hangs up on its request. One spare is always loading or loaded, to
take its place.
"""

import asyncio
import multiprocessing
import os
import signal
from collections.abc import Awaitable, Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from importlib import import_module
from typing import Any, TypeVar

from anyio import to_thread

from plotkit.errors import InputError, PlotkitError, get_message
from plotkit.process import ignore_ctrl_c

T = TypeVar("T")

_PRELOADED = "plotkit.preview.preloaded"
# Windows can only spawn, and a spawned worker takes seconds to load.
_CAN_FORK = "forkserver" in multiprocessing.get_all_start_methods()
_CONTEXT: Any = multiprocessing.get_context("forkserver" if _CAN_FORK else "spawn")


class AbandonedError(Exception):
    """The page has hung up on its request."""


class Worker:
    """A process that does one job at a time. Creating one waits until it has loaded."""

    def __init__(self) -> None:
        self._pipe, theirs = _CONTEXT.Pipe()
        self._process = _CONTEXT.Process(target=_serve_jobs, args=(theirs,), daemon=True)
        self._process.start()
        theirs.close()
        with suppress(EOFError, OSError):  # If it dies while loading, its first job reports that.
            self._pipe.recv()

    def ask(self, work: Callable[[], object]) -> tuple[str, Any] | None:
        """Do a job, and give its error message and result, or None if the process has died."""
        with suppress(EOFError, OSError):
            self._pipe.send(work)
            reply: tuple[str, Any] = self._pipe.recv()
            return reply
        return None

    @property
    def is_alive(self) -> bool:
        return bool(self._process.is_alive())

    def kill(self) -> None:
        self._process.kill()


class Spare:
    """A worker that loads before it is needed. It goes on loading if a request gives up waiting."""

    def __init__(self) -> None:
        if _CAN_FORK:
            from multiprocessing import forkserver

            forkserver.set_forkserver_preload([_PRELOADED])
            with ignore_ctrl_c():
                forkserver.ensure_running()
        self._starter = ThreadPoolExecutor(1)
        self._next = self._starter.submit(Worker)

    async def take(self, gone: "asyncio.Future[object]") -> Worker:
        while not self._next.done():
            await asyncio.wait([gone], timeout=0.01)
            if gone.done():
                raise AbandonedError
        ready, self._next = self._next, self._starter.submit(Worker)
        return ready.result()


class Pool:
    """Workers for up to `size` jobs at a time.

    An abandoned job gets `grace` seconds to finish before its worker is killed, since that worker's
    caches are worth keeping.
    """

    def __init__(self, spare: Spare, grace: float, size: int = 1) -> None:
        self._spare, self._grace, self._turn = spare, grace, asyncio.Semaphore(size)
        self._idle: list[Worker] = []

    async def run(self, work: Callable[[], T], hung_up: Callable[[], Awaitable[object]]) -> T:
        """Do the work, which must be picklable, unless `hung_up` returns first."""
        gone = asyncio.ensure_future(hung_up())
        try:
            async with self._turn:
                await asyncio.sleep(0)
                if gone.done():
                    raise AbandonedError
                return await self._run(work, gone)
        finally:
            gone.cancel()

    async def _run(self, work: Callable[[], T], gone: "asyncio.Future[object]") -> T:
        self._idle = [worker for worker in self._idle if worker.is_alive]
        worker = self._idle.pop() if self._idle else await self._spare.take(gone)
        answer = asyncio.ensure_future(to_thread.run_sync(worker.ask, work, abandon_on_cancel=True))
        try:
            either: list[asyncio.Future[Any]] = [answer, gone]
            await asyncio.wait(either, return_when=asyncio.FIRST_COMPLETED)
            await asyncio.wait([answer], timeout=self._grace)
            if not answer.done():
                raise AbandonedError
            if (reply := answer.result()) is None:
                raise PlotkitError(
                    "the drawing stopped, perhaps for lack of memory. Use fewer dots or iterations."
                )
        except BaseException:
            worker.kill()
            raise
        self._idle.append(worker)
        error, result = reply
        if error:
            raise InputError(error)
        returned: T = result
        return returned


def _serve_jobs(pipe: Any) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # On Ctrl-C, the server ends this process.
    # A worker may be killed at any time, so downloading the model is left to the server's `Scout`.
    os.environ["HF_HUB_OFFLINE"] = "1"
    import_module(_PRELOADED).load_kernels()
    with suppress(EOFError, OSError):
        pipe.send("ready")
        while True:
            work = pipe.recv()
            try:
                reply = "", work()
            except PlotkitError as error:
                reply = get_message(error), None
            except Exception as error:  # The page must hear of any failure, even a bug.
                reply = f"{type(error).__name__}: {error}", None
            pipe.send(reply)
