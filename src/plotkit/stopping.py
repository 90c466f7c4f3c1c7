"""Making Ctrl-C stop the command within a second, whatever it is doing.

Python hears a signal only between its own steps, and one step in a library can take many seconds.
"""

import os
import signal
import socket
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from functools import cache

#: Held while files are written, which must end in order.
writing = threading.Lock()
_SECONDS_TO_TIDY = 0.6
_was_heard = threading.Event()


def stop_promptly() -> None:
    """For the command alone: a program that uses plotkit keeps its own signals."""
    signal.signal(signal.SIGTERM, _interrupt)
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, _interrupt)
    signal.set_wakeup_fd(_alarm().fileno(), warn_on_full_buffer=False)


def stop_in_own_time() -> None:
    """For a command that handles Ctrl-C itself."""
    signal.set_wakeup_fd(-1)


def deaf_to_ctrl_c() -> AbstractContextManager[None]:
    """Processes started meanwhile stay so. Ctrl-C then reaches this one alone, which ends them."""
    return _handled_by(signal.SIG_IGN)


def ended_by_the_system() -> AbstractContextManager[None]:
    """Round a call that lets no other thread run, and that has nothing to tidy."""
    is_main = threading.current_thread() is threading.main_thread()
    is_ours = is_main and signal.getsignal(signal.SIGINT) is _interrupt
    return _handled_by(signal.SIG_DFL) if is_ours else nullcontext()


@contextmanager
def _handled_by(handler: signal.Handlers) -> Iterator[None]:
    previous = signal.signal(signal.SIGINT, handler)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, previous)


def _interrupt(*_: object) -> None:
    _was_heard.set()
    raise KeyboardInterrupt


@cache
def _alarm() -> socket.socket:
    """Python writes each signal's number to this socket at once, and a thread waits for it."""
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
