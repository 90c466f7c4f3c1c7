"""Sierpiński curves, chaos games, stipples and engravings for pen plotters.

The names in `__all__` are the whole public interface; every submodule is private.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from plotkit.errors import InputError, OutputError, PlotkitError
from plotkit.version import __version__

if TYPE_CHECKING:
    from plotkit.api import (
        Plot,
        chaos_game,
        engrave,
        fill_curve,
        optimize_document,
        render,
        sierpinski_curve,
        stipple,
    )
    from plotkit.recipe.schema.recipe import Recipe

__all__ = [
    "InputError",
    "OutputError",
    "Plot",
    "PlotkitError",
    "Recipe",
    "__version__",
    "chaos_game",
    "engrave",
    "fill_curve",
    "optimize_document",
    "render",
    "sierpinski_curve",
    "stipple",
]


def __getattr__(name: str) -> object:
    """Load a public name on first use, since `--help` and every start of vpype import this."""
    if name not in __all__:
        raise AttributeError(f"module 'plotkit' has no attribute {name!r}")
    home = "recipe.schema.recipe" if name == "Recipe" else "api"
    return getattr(import_module(f"plotkit.{home}"), name)


def __dir__() -> list[str]:
    return __all__
