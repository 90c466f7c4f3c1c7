"""vpype's Hershey fonts. Each has 96 slots, which ASCII reaches whatever they hold."""

import pickle
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import NamedTuple

import numpy as np

from plotkit.formats.fonts.characters import script_of
from plotkit.formats.fonts.composed.characters import composed
from plotkit.formats.fonts.composed.style import FontStyle
from plotkit.formats.fonts.glyph import Glyph
from plotkit.formats.fonts.stroke_font import StrokeFont
from plotkit.formats.vpype_model import PX_PER_MM
from plotkit.geometry.strokes import Points

_BASELINE = 9
_VPYPE_SIZE = 18

#: The Latin fonts, and how many lines make a stem in each.
_WEIGHTS = {
    **dict.fromkeys(["futural", "rowmans", "scripts", "cursive"], 1),
    **dict.fromkeys(["futuram", "rowmand", "scriptc", "timesr", "timesi"], 2),
    **dict.fromkeys(["rowmant", "timesrb", "timesib", "gothiceng", "gothicger", "gothicita"], 3),
    **dict.fromkeys(["gothgbt", "gothgrt", "gothitt"], 3),
}


class _Alphabet(NamedTuple):
    script: str
    #: The Latin font of the same design, which lends what the two alphabets share.
    latin: str
    #: For each font that holds some of the letters: those letters, and their slots.
    sources: dict[str, tuple[str, str]]


def _both_cases(letters: str, slots: str) -> tuple[str, str]:
    return letters.upper() + letters, slots.upper() + slots


_GREEK = "αβγδεζηθικλμνξοπρστυφχψω"
_BY_SOUND = _both_cases(_GREEK, "abgdezhqiklmnxoprstufcyw")
_IN_ORDER = _both_cases(_GREEK, "abcdefghijklmnopqrstuvwx")
# Neither font has the whole alphabet, but they are of one design.
_CYRILLIC = {
    "cyrilc_1": _both_cases("абвгдежзийклмнопрстуфхцчшщ", "abcdefghijklmnopqrstuvwxyz"),
    "cyrillic": ("ЪЫЬЭЮЯъыьюя", "]$_CU^|&~u}"),
}
_ALPHABETS = {
    "cyrillic": _Alphabet("CYRILLIC", "timesr", _CYRILLIC),
    "cyrilc_1": _Alphabet("CYRILLIC", "timesr", _CYRILLIC),
    "greek": _Alphabet("GREEK", "futural", {"greek": _BY_SOUND}),
    "greeks": _Alphabet("GREEK", "futural", {"greeks": _IN_ORDER}),
    "greekc": _Alphabet("GREEK", "timesr", {"greekc": _IN_ORDER}),
    "timesg": _Alphabet("GREEK", "timesr", {"timesg": _BY_SOUND}),
}


class HersheyFont(StrokeFont):
    def __init__(self, name: str) -> None:
        super().__init__(_ascii(name))
        self._name = name
        heights = np.concatenate([line[:, 1] for slot in _slots(name) for line in slot.lines])
        self._scale = _VPYPE_SIZE / np.ptp(heights)
        capital = self._in_mm(np.concatenate(_ascii(name)["H"].lines))
        self._capital = float(np.ptp(capital[:, 1]))

    def _compose(self, character: str) -> Glyph | None:
        script = script_of(character)
        alphabet = _ALPHABETS.get(self._name)
        if character.isascii() or not (alphabet or self._name in _WEIGHTS):
            return None
        if script in {"LATIN", "CYRILLIC", "GREEK"} - {alphabet.script if alphabet else "LATIN"}:
            return None
        # Greek capitals are upright, but the small letters lean.
        stems = "ηικμρ" if script == "GREEK" and character.islower() else "hilmnpu"
        return composed(_style(self._name, stems), character)

    def _in_capitals(self, points: Points) -> Points:
        return self._in_mm(points) / self._capital

    def _in_mm(self, points: Points) -> Points:
        """By way of vpype's size, so that stored recipes keep their points to the last bit."""
        downwards = np.column_stack([points[:, 0], _BASELINE - points[:, 1]])
        in_mm: Points = downwards * self._scale / PX_PER_MM
        return in_mm


@cache
def _style(name: str, stems: str) -> FontStyle:
    if name in _WEIGHTS:
        return FontStyle(_ascii(name), _WEIGHTS[name], stems)
    alphabet = _ALPHABETS[name]
    glyphs = dict(_ascii(alphabet.latin))
    for source, (letters, slots) in alphabet.sources.items():
        glyphs |= {
            letter: _ascii(source)[slot] for letter, slot in zip(letters, slots, strict=True)
        }
    return FontStyle(glyphs, _WEIGHTS[alphabet.latin], stems)


@cache
def _ascii(name: str) -> dict[str, Glyph]:
    printable = {chr(code): glyph for code, glyph in enumerate(_slots(name)[:95], ord(" "))}
    # Where even the ? is blank, it leaves a gap for whatever else is.
    return {key: glyph for key, glyph in printable.items() if glyph.lines or key in " ?"}


@cache
def _slots(name: str) -> list[Glyph]:
    """From vpype's own files, since its functions do not tell a glyph's width or baseline."""
    package = find_spec("vpype")
    assert package and package.origin
    file = Path(package.origin).with_name("fonts") / f"{name}.pickle"
    slots = []
    for left, right, lines in pickle.loads(file.read_bytes()):
        drawn = Glyph(tuple(np.array(line, dtype=float) for line in lines if len(line) > 1))
        slots.append(drawn.scaled(1, -1).moved(-left, _BASELINE).spaced(right - left))
    return slots
