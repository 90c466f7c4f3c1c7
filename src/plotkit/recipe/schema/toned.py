"""A shim."""

from plotkit.recipe.schema import marks

Toned = marks.Toned  # SHIM
MAX_INKS = marks.MAX_INKS  # SHIM
