"""Importing this module gets a worker ready. Where workers are forked, that happens only once."""

from functools import cache

import vpype  # noqa: F401

from plotkit.geometry.kernels import mention_compiling
from plotkit.preview import drafting, exporting, sitters  # noqa: F401
from plotkit.sheet import warming

_warm_up = cache(warming.warm_up)


def load_kernels() -> None:
    """Load the kernels if they have been compiled. Otherwise the first job to need one does it."""
    if warming.is_warm():
        _warm_up()


mention_compiling(None)  # The server tells the user about compiling.
load_kernels()
