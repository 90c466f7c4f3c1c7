"""Moved to `budget`."""

from plotkit.sheet import budget

advise_on_dots = budget.advise_on_dots  # SHIM
allow_time = budget.allow_time  # SHIM
