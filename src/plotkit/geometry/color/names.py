"""Plain names for colours, by which an artist can find the pen to load."""

from collections.abc import Collection
from colorsys import rgb_to_hsv
from itertools import chain, count

# Each row gives the brightness, from 0 to 1, below which a grey has that name.
_GREYS = ((0.18, "black"), (0.4, "dark grey"), (0.7, "grey"), (0.94, "light grey"), (2, "white"))
# Each row gives the hue, in degrees, below which a colour is called so: dark, plain and pale.
_HUES = (
    (14, "dark red", "red", "pink"),
    (42, "brown", "orange", "peach"),
    (49, "olive", "gold", "cream"),
    (68, "olive", "yellow", "light yellow"),
    (160, "dark green", "green", "light green"),
    (190, "teal", "turquoise", "light turquoise"),
    (255, "navy", "blue", "light blue"),
    (310, "purple", "violet", "lilac"),
    (342, "plum", "magenta", "pink"),
    (361, "dark red", "red", "pink"),
)


def pen_name(color: str, taken: Collection[str]) -> str:
    """Name a colour given as #rrggbb, with a number if that name is taken.

    >>> pen_name("#f2a11d", []), pen_name("#dddddd", []), pen_name("#cc2222", ["red"])
    ('orange', 'light grey', 'red-2')
    """
    name = _describe(color)
    return next(x for x in chain([name], (f"{name}-{n}" for n in count(2))) if x not in taken)


def _describe(color: str) -> str:
    hue, saturation, brightness = rgb_to_hsv(*(level / 255 for level in bytes.fromhex(color[1:])))
    if saturation * brightness < 0.1 or (saturation < 0.25 and brightness < 0.75):
        return next(name for most, name in _GREYS if brightness < most)
    _, dark, plain, pale = next(row for row in _HUES if 360 * hue < row[0])
    # An orange or a cyan must be brighter than other colours to keep its name.
    least = {"orange": 0.72, "gold": 0.65, "yellow": 0.65, "turquoise": 0.65, "green": 0.45}
    if brightness < least.get(plain, 0.57):
        return dark
    if plain == "orange" and 360 * hue > 35 and brightness < 0.9:
        return "gold"
    return pale if saturation < 0.5 and brightness > 0.75 else plain
