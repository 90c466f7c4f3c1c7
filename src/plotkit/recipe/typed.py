"""A shim."""

from plotkit.recipe import dotted

read_value = dotted.read_value  # SHIM
