"""vpype's Hershey fonts. Each has a slot for every ASCII character, whatever it keeps there."""

import pickle
import string
from functools import cache
from importlib.util import find_spec
from pathlib import Path

import numpy as np

from plotkit.formats.fonts.characters import script_of
from plotkit.formats.fonts.composed.characters import composed
from plotkit.formats.fonts.composed.style import FontStyle
from plotkit.formats.fonts.glyph import Glyph
from plotkit.formats.fonts.stroke_font import StrokeFont
from plotkit.geometry.strokes import Points
from plotkit.recipe.schema.text import SLOTS

_BASELINE = 9
#: The room on each side of a glyph to which the files give no width.
_SIDE_BEARING = 2

#: The Latin fonts, and how many lines make a stem in each.
_WEIGHTS = {
    **dict.fromkeys(["futural", "rowmans", "scripts", "cursive"], 1),
    **dict.fromkeys(["futuram", "rowmand", "scriptc", "timesr", "timesi"], 2),
    **dict.fromkeys(["rowmant", "timesrb", "timesib", "gothiceng", "gothicger", "gothicita"], 3),
    **dict.fromkeys(["gothgbt", "gothgrt", "gothitt"], 3),
}
#: For each Greek or Cyrillic font, the Latin one of the same design.
_LATIN = dict.fromkeys(SLOTS, "timesr") | dict.fromkeys(["greek", "greeks"], "futural")
# Neither has the whole alphabet, but they are of one design.
_CYRILLIC = ("cyrillic", "cyrilc_1")
#: Slots that hold the wrong sign, such as an arrow for ^, and a font that has the right one.
_MISFILED = {
    **dict.fromkeys(["scripts", "scriptc", "rowmans", "greeks"], ("^", "futural")),
    **dict.fromkeys(["rowmand", "rowmant", "gothgbt", "gothgrt", "gothitt"], ("^", "timesr")),
    **dict.fromkeys(["greekc", "cyrilc_1"], ('^"', "timesr")),
    "futuram": ("{}", "futural"),
}


class HersheyFont(StrokeFont):
    def __init__(self, name: str) -> None:
        _, bottom, _, top = _ascii(name)["H"].bounds
        super().__init__(_ascii(name), top - bottom)
        self._name = name

    def _compose(self, character: str) -> Glyph | None:
        if self._name not in _WEIGHTS and self._name not in _LATIN:
            return None
        # Greek capitals are upright, but the small letters lean.
        stems = "ηικμρ" if script_of(character) == "GREEK" and character.islower() else "hilmnpu"
        return composed(_style(self._name, stems), character)

    def _in_capitals(self, points: Points) -> Points:
        """As in vpype, y = 0 runs through the middle of the capitals."""
        return super()._in_capitals(points - (0, _BASELINE))


@cache
def _style(name: str, stems: str) -> FontStyle:
    latin = _LATIN.get(name, name)
    letters = {
        letter: _slots(source)[slot]
        for source in (_CYRILLIC if name in _CYRILLIC else [name])
        for slot, letter in SLOTS.get(source, {}).items()
        if letter.isalpha()
    }
    return FontStyle(_ascii(latin) | letters, _WEIGHTS[latin], stems)


@cache
def _ascii(name: str) -> dict[str, Glyph]:
    """Give each ASCII character's glyph. In a font of symbols, that is whatever its slot holds."""
    glyphs = dict(_slots(name))
    if name in _LATIN:
        glyphs |= {key: _slots(_LATIN[name])[key] for key in [*string.ascii_letters, *SLOTS[name]]}
    signs, lender = _MISFILED.get(name, ("", name))
    glyphs |= {key: _slots(lender)[key] for key in signs}
    space = Glyph((), glyphs[" "].advance)
    return {key: glyph for key, glyph in glyphs.items() if glyph.lines} | {" ": space}


@cache
def _slots(name: str) -> dict[str, Glyph]:
    """Read vpype's own files, since its functions do not tell a glyph's width or baseline."""
    package = find_spec("vpype")
    assert package and package.origin
    file = Path(package.origin).with_name("fonts") / f"{name}.pickle"
    slots = {}
    for code, (left, right, lines) in enumerate(pickle.loads(file.read_bytes())[:95], ord(" ")):
        drawn = Glyph(tuple(np.array(line, dtype=float) for line in lines if len(line) > 1))
        if drawn.lines and right <= left:
            left, right = drawn.bounds[0] - _SIDE_BEARING, drawn.bounds[2] + _SIDE_BEARING
        slots[chr(code)] = drawn.scaled(1, -1).moved(-left, _BASELINE).spaced(right - left)
    return slots
