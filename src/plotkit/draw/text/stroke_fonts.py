"""Set a line in a single-stroke font, such as one of vpype's Hershey fonts.

Hershey glyphs are read from vpype's data files, since its functions give no glyph's width or
baseline. A test holds them to `vpype.text_line`, but for a few faulty ones that are mended here.
Each font has a slot for every ASCII character, even if it keeps a Greek letter or a symbol there.
"""

import pickle
import string
from collections.abc import Iterator, Mapping
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import Literal

import numpy as np
from bidi.mirror import MIRRORED

from plotkit.draw.text.glyphs import FontStyle, Glyph
from plotkit.draw.text.made_letters import compose_glyph
from plotkit.draw.text.runs import (
    SELECTORS,
    Line,
    find_script,
    is_invisible,
    split_characters,
    split_runs,
)
from plotkit.geometry.strokes import Bounds, Points, Strokes
from plotkit.recipe.schema.text import SLOTS

#: In vpype's files, the baseline lies this far below y = 0.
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
#: Neither of these has the whole alphabet, so each borrows from the other.
_CYRILLIC = ("cyrillic", "cyrilc_1")
#: Slots that hold the wrong sign, such as an arrow for ^, and a font that has the right one.
_MISFILED = {
    **dict.fromkeys(["scripts", "scriptc", "rowmans", "greeks"], ("^", "futural")),
    **dict.fromkeys(["rowmand", "rowmant", "gothgbt", "gothgrt", "gothitt"], ("^", "timesr")),
    **dict.fromkeys(["greekc", "cyrilc_1"], ('^"', "timesr")),
    "futuram": ("{}", "futural"),
}


class StrokeFont:
    """The base of Hershey and SVG fonts. `capital` is a capital's height in the glyphs' units."""

    is_outline: Literal[False] = False

    def __init__(self, glyphs: Mapping[str, Glyph], capital: float) -> None:
        self._glyphs: dict[str, Glyph | None] = dict(glyphs)
        self._ligatures = [name for name in glyphs if len(name) > 1]
        self._capital = capital

    def has(self, text: str) -> bool:
        return all(self._find_glyph(name) or is_invisible(name) for name in self._split_names(text))

    def count_points(self, line: Line | str) -> int:
        return sum(len(stroke) for glyph, _ in self._place_glyphs(line) for stroke in glyph.lines)

    def draw_strokes(self, line: Line | str) -> Strokes:
        """Draw a line in capital heights, with y down."""
        moved = (glyph.move(x, 0) for glyph, x in self._place_glyphs(line))
        strokes = Strokes.of(stroke for glyph in moved for stroke in glyph.lines)
        return strokes.moved(self._scale_to_capitals(strokes.points))

    def measure_glyphs(self, line: Line | str) -> list[Bounds]:
        """List the bounds of each glyph that has ink, in capital heights, with y down."""
        inked = [(glyph.bounds, x) for glyph, x in self._place_glyphs(line) if glyph.lines]
        corners = [(left + x, top, right + x, bottom) for (left, bottom, right, top), x in inked]
        rows = self._scale_to_capitals(np.reshape(corners, (-1, 2))).reshape(-1, 4).tolist()
        return [(left, top, right, bottom) for left, top, right, bottom in rows]

    def _scale_to_capitals(self, points: Points) -> Points:
        return points * (1, -1) / self._capital

    def _place_glyphs(self, line: Line | str) -> Iterator[tuple[Glyph, float]]:
        """Yield each glyph with the x of its origin."""
        cursor, previous = 0.0, ""
        for name in self._order_names(line):
            if glyph := self._find_glyph(name):
                cursor -= self._find_kerning(previous, name)
                yield glyph, cursor
                cursor += glyph.advance
                previous = name

    def _order_names(self, line: Line | str) -> Iterator[str]:
        for run in split_runs(line):
            names = self._split_names(run.text)
            if run.is_right_to_left:
                names = [self._mirror_bracket(name) for name in reversed(self._choose_forms(names))]
            yield from names

    def _split_names(self, text: str) -> list[str]:
        """Split text into glyphs' names. A mark that cannot be put on its letter stands alone."""
        found = split_characters(SELECTORS.sub("", text), self._ligatures)
        return [part for name in found for part in ([name] if self._find_glyph(name) else name)]

    def _mirror_bracket(self, name: str) -> str:
        """Swap a bracket for its partner, as text that runs from the right needs."""
        partner = MIRRORED.get(name, name)
        return partner if self._find_glyph(partner) else name

    def _find_glyph(self, character: str) -> Glyph | None:
        if character not in self._glyphs:
            self._glyphs[character] = self._compose(character)
        return self._glyphs[character]

    def _compose(self, character: str) -> Glyph | None:
        """Draw a character that the font lacks, if that can be done."""
        raise NotImplementedError

    def _choose_forms(self, names: list[str]) -> list[str]:
        """Give letters the forms that they take beside each other."""
        return names

    def _find_kerning(self, first: str, second: str) -> float:
        """Say how much closer than usual these two characters stand."""
        return 0


class HersheyFont(StrokeFont):
    def __init__(self, name: str) -> None:
        _, bottom, _, top = _map_ascii(name)["H"].bounds
        super().__init__(_map_ascii(name), top - bottom)
        self._name = name

    def _compose(self, character: str) -> Glyph | None:
        if self._name not in _WEIGHTS and self._name not in _LATIN:
            return None
        # Greek capitals are upright, but the small letters lean.
        stems = "ηικμρ" if find_script(character) == "GREEK" and character.islower() else "hilmnpu"
        return compose_glyph(_build_style(self._name, stems), character)

    def _scale_to_capitals(self, points: Points) -> Points:
        """As in vpype, y = 0 runs through the middle of the capitals."""
        return super()._scale_to_capitals(points - (0, _BASELINE))


@cache
def _build_style(name: str, stems: str) -> FontStyle:
    """Gather a font's letters under their own characters, whichever slots hold them."""
    latin = _LATIN.get(name, name)
    letters = {
        letter: _read_slots(source)[slot]
        for source in (_CYRILLIC if name in _CYRILLIC else [name])
        for slot, letter in SLOTS.get(source, {}).items()
        if letter.isalpha()
    }
    return FontStyle(_map_ascii(latin) | letters, _WEIGHTS[latin], stems)


@cache
def _map_ascii(name: str) -> dict[str, Glyph]:
    """Map each ASCII character to its glyph. In a font of symbols, that is what its slot holds."""
    glyphs = dict(_read_slots(name))
    if name in _LATIN:
        glyphs |= {
            key: _read_slots(_LATIN[name])[key] for key in [*string.ascii_letters, *SLOTS[name]]
        }
    signs, lender = _MISFILED.get(name, ("", name))
    glyphs |= {key: _read_slots(lender)[key] for key in signs}
    space = Glyph((), glyphs[" "].advance)
    return {key: glyph for key, glyph in glyphs.items() if glyph.lines} | {" ": space}


@cache
def _read_slots(name: str) -> dict[str, Glyph]:
    """Read a font's file without importing vpype, which is slow to load."""
    package = find_spec("vpype")
    assert package and package.origin
    file = Path(package.origin).with_name("fonts") / f"{name}.pickle"
    slots = {}
    for code, (left, right, lines) in enumerate(pickle.loads(file.read_bytes())[:95], ord(" ")):
        drawn = Glyph(tuple(np.array(line, dtype=float) for line in lines if len(line) > 1))
        if drawn.lines and right <= left:
            left, right = drawn.bounds[0] - _SIDE_BEARING, drawn.bounds[2] + _SIDE_BEARING
        slots[chr(code)] = drawn.scale(1, -1).move(-left, _BASELINE).with_advance(right - left)
    return slots
