"""Importing this gets a worker ready. Where workers can be forked, that is done only once."""

import signal
from functools import cache

signal.signal(signal.SIGINT, signal.SIG_IGN)  # The server hears Ctrl-C, and ends its workers.

import vpype  # noqa: E402, F401

from plotkit.geometry.kernels import mention_compiling  # noqa: E402
from plotkit.pipeline import warming  # noqa: E402
from plotkit.web import drafting, exporting  # noqa: E402, F401

_warm_up = cache(warming.warm_up)


def load_kernels() -> None:
    """If they are compiled by now."""
    if warming.is_warm():
        _warm_up()


mention_compiling(None)  # The server does.
load_kernels()
