"""Sierpiński curves, chaos games, stipples and engravings for pen plotters.

The names in `__all__` are the whole public interface; every submodule is private.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from plotkit.errors import InputError, OutputError, PlotkitError
from plotkit.version import __version__

if TYPE_CHECKING:
    from plotkit.api.document import optimize_document
    from plotkit.api.fills import engrave, fill_curve, stipple
    from plotkit.api.generators import chaos_game, sierpinski_curve
    from plotkit.api.render import render
    from plotkit.plot import Plot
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

# Loaded on first use: `plotkit --help` and every start of vpype import this module.
_HOMES = {
    "Plot": "plot",
    "Recipe": "recipe.schema.recipe",
    "chaos_game": "api.generators",
    "engrave": "api.fills",
    "fill_curve": "api.fills",
    "optimize_document": "api.document",
    "render": "api.render",
    "sierpinski_curve": "api.generators",
    "stipple": "api.fills",
}


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module 'plotkit' has no attribute {name!r}")
    return getattr(import_module(f"plotkit.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
