"""The screen against the PNG that is exported, for every mark and at any zoom."""

import io
import shutil

import numpy as np
import pytest
from helpers import ROOT, few
from PIL import Image

import plotkit

FILLED = "mark: {shape: circle, fill: true, size: 0.7, smallest: 0.3}"
MARKS = {
    "filled dots": f"stipple: {{image: cat.jpg, points: 5800, {FILLED}}}",
    "joined dots": "stipple: {image: cat.jpg, join: true}",
    "taps": "chaos: {shape: carpet, points: 25000}",
    "line": "curve: {image: cat.jpg, round: 1}",
    "engraving": "engrave: cat.jpg",
    "two pens": "engrave: {image: cat.jpg, separate: pens}",
}


def grey(png):
    return Image.open(io.BytesIO(png)).convert("L")


def seen_and_exported(page, exported):
    """Give the mean grey of the part of the picture in view, on the screen and in the PNG."""
    sheet, view = (page.locator(part).bounding_box() for part in ("#sheet", "#view"))
    corner, size = (np.array([sheet[a], sheet[b]]) for a, b in (("x", "y"), ("width", "height")))
    low = np.maximum(corner + size * (0.38, 0.44), (view["x"], view["y"]))
    far = view["x"] + view["width"], view["y"] + view["height"]
    high = np.minimum(corner + size * (0.62, 0.56), far)
    box = np.array([np.ceil(low), np.floor(high)])
    same = ((box - corner) / size * exported.size).round()
    clip = dict(zip(("x", "y", "width", "height"), (*box[0], *(box[1] - box[0])), strict=True))
    pictures = grey(page.screenshot(clip=clip)), exported.crop(tuple(same.ravel()))
    return [np.asarray(picture).mean() for picture in pictures]


@pytest.mark.usefixtures("no_style_pictures")
@pytest.mark.parametrize("mark", few(MARKS, "two pens"))
def test_the_screens_tone_is_that_of_the_png(page, user, recipe, mark):
    shutil.copy(ROOT / "configs/cat.jpg", recipe.parent)
    text = (
        "pens: {a: {width: 0.25}, b: {color: orange, width: 0.25}}\n"
        f"layers: [{{{MARKS[mark]}, place: {{x: 34%, y: 34%, width: 32%, height: 32%}}}}]"
    )
    with user.new_text():
        user.types(text)
    recipe.with_name("copy.yaml").write_text(text)
    png = plotkit.render(recipe.with_name("copy.yaml")).save(recipe.with_name("a.png"))[0]
    exported = grey(png.read_bytes())
    user.waits()
    for button, clicks in (("Fit", 1), ("Zoom out", 1), ("Zoom in", 3), ("Zoom in", 3)):
        for _ in range(clicks):
            user.clicks(button)
        user.waits_for_paint()
        seen, wanted = seen_and_exported(page, exported)
        assert seen == pytest.approx(wanted, rel=0.05), button
