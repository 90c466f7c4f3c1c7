"""A heart, which cards often want and few fonts have."""

from plotkit.formats.fonts.glyph import Glyph
from plotkit.formats.svg.outlines.path_data import read_path

HEARTS = "♥❤"
_PATH = "M13 0C10 5 2 9 2 15C2 22 11 23.4 13 16.6C15 23.4 24 22 24 15C24 9 16 5 13 0Z"
HEART = Glyph(tuple(read_path(_PATH, 0.002)[0].lines()), advance=26)
