"""Importing this gets a worker ready. Where workers can be forked, that is done only once."""

from functools import cache

import vpype  # noqa: F401

from plotkit.geometry.kernels import mention_compiling
from plotkit.preview import drafting, exporting  # noqa: F401
from plotkit.sheet import warming

_warm_up = cache(warming.warm_up)


def load_kernels() -> None:
    """If they are compiled by now."""
    if warming.is_warm():
        _warm_up()


mention_compiling(None)  # The server does.
load_kernels()
