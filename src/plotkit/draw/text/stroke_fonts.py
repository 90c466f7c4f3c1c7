"""Setting a line in a single-stroke font, such as one of vpype's Hershey fonts."""

import pickle
import string
from collections.abc import Iterator, Mapping
from functools import cache
from importlib.util import find_spec
from pathlib import Path

import numpy as np
from bidi.mirror import MIRRORED

from plotkit.draw.text.glyphs import FontStyle, Glyph
from plotkit.draw.text.made_signs import composed
from plotkit.draw.text.runs import SELECTORS, Line, characters, is_invisible, runs, script_of
from plotkit.geometry.strokes import Bounds, Points, Strokes
from plotkit.recipe.schema.text import SLOTS

# WAS formats.fonts.stroke_font:
# Setting a line in a single-stroke font.


class StrokeFont:
    """What Hershey and SVG fonts share. `capital` is a capital's height in the glyphs' units."""

    def __init__(self, glyphs: Mapping[str, Glyph], capital: float) -> None:
        self._glyphs: dict[str, Glyph | None] = dict(glyphs)
        self._ligatures = [name for name in glyphs if len(name) > 1]
        self._capital = capital

    def has(self, text: str) -> bool:
        return all(self._glyph(name) or is_invisible(name) for name in self._names(text))

    def points(self, line: Line | str) -> int:
        return sum(len(stroke) for glyph, _ in self._placed(line) for stroke in glyph.lines)

    def strokes(self, line: Line | str) -> Strokes:
        """In capital heights, with y down."""
        moved = (glyph.moved(x, 0) for glyph, x in self._placed(line))
        strokes = Strokes.of(stroke for glyph in moved for stroke in glyph.lines)
        return strokes.moved(self._in_capitals(strokes.points))

    def ink_bounds(self, line: Line | str) -> list[Bounds]:
        """Of each glyph that has ink, in capital heights, with y down."""
        inked = [(glyph.bounds, x) for glyph, x in self._placed(line) if glyph.lines]
        corners = [(left + x, top, right + x, bottom) for (left, bottom, right, top), x in inked]
        rows = self._in_capitals(np.reshape(corners, (-1, 2))).reshape(-1, 4).tolist()
        return [(left, top, right, bottom) for left, top, right, bottom in rows]

    def _in_capitals(self, points: Points) -> Points:
        return points * (1, -1) / self._capital

    def _placed(self, line: Line | str) -> Iterator[tuple[Glyph, float]]:
        cursor, previous = 0.0, ""
        for name in self._names_from_left(line):
            if glyph := self._glyph(name):
                cursor -= self._kerning(previous, name)
                yield glyph, cursor
                cursor += glyph.advance
                previous = name

    def _names_from_left(self, line: Line | str) -> Iterator[str]:
        for run in runs(line):
            names = self._names(run.text)
            if run.is_right_to_left:
                names = [self._mirror(name) for name in reversed(self._join(names))]
            yield from names

    def _names(self, text: str) -> list[str]:
        """Split text into glyphs. Marks that cannot be composed with their letter stand alone."""
        found = characters(SELECTORS.sub("", text), self._ligatures)
        return [part for name in found for part in ([name] if self._glyph(name) else name)]

    def _mirror(self, name: str) -> str:
        """A bracket that opens to the left is drawn with its partner's glyph."""
        partner = MIRRORED.get(name, name)
        return partner if self._glyph(partner) else name

    def _glyph(self, character: str) -> Glyph | None:
        if character not in self._glyphs:
            self._glyphs[character] = self._compose(character)
        return self._glyphs[character]

    def _compose(self, character: str) -> Glyph | None:
        raise NotImplementedError

    def _join(self, names: list[str]) -> list[str]:
        """Give letters the forms that they take beside each other."""
        return names

    def _kerning(self, first: str, second: str) -> float:
        """How much closer the two stand."""
        return 0


# WAS formats.fonts.hershey:
# vpype's Hershey fonts. Each has a slot for every ASCII character, whatever it keeps there.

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
