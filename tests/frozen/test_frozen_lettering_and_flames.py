"""Recipes of format 1 whose lettering or flame would be read otherwise in format 2."""

from pathlib import Path

import pytest
import vpype
from helpers import drawn, extent, length

import plotkit


@pytest.mark.parametrize(
    ("font", "typed"),
    [("greek", "Yuch 42"), ("greekc", "Abcx"), ("cyrillic", "Hizn~ ^&"), ("cyrilc_1", "Morkca")],
)
def test_greek_and_cyrillic_typed_in_latin_letters_keep_their_picture(font, typed):
    (strokes,) = drawn({"text": {"lines": typed, "font": font, "size": 8}}, version=1)
    expected = vpype.text_line(typed, font)
    scale = 8 / vpype.text_line("H", font).height()
    left, _, right, _ = extent(strokes)
    assert right - left == pytest.approx(expected.width() * scale, abs=0.01)
    assert length(strokes) == pytest.approx(expected.length() * scale, rel=0.02)


@pytest.mark.parametrize("as_tone", [False, True])
def test_a_flame_that_is_drawn_in_part_still_opens(here, as_tone):
    whole = (Path(__file__).parent / "v1.1/spark.flame").read_text()
    Path("tilted.flame").write_text(whole.replace("<flame ", '<flame cam_pitch="0.5" '))
    game = {"flame": "tilted.flame", "points": 50}
    layer = {"curve": {"iterations": 4, "tone": {"chaos": game}}} if as_tone else {"chaos": game}
    assert "without its 3D camera" in plotkit.render({"version": 1, "layers": [layer]}).warnings[0]
