"""The limits that more than one stage holds input to. The guide lists them all."""

from plotkit.errors import InputError

MAX_RECIPE_BYTES = 1_000_000
MAX_LAYERS = 1000
MAX_TILES = 200
#: The most pieces on one ganged sheet.
MAX_PIECES = 500
MAX_POINTS = 25_000_000
#: The most vertices or maps of a chaos game.
MAX_VERTICES = 256
#: The most dots of a stipple or a shaded game.
MAX_SPREAD_DOTS = 2_000_000


def check_size(points: int) -> None:
    if points > MAX_POINTS:
        raise InputError(
            f"this brings the sheet to {points:,} points, over the limit of {MAX_POINTS:,}. Use "
            "fewer dots or iterations, or simpler marks."
        )
