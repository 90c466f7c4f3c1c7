"""The server says which controls apply, and each of those does something."""

import json
from functools import reduce

import pytest
from drafts import header, points
from helpers import ROOT, few
from PIL import Image, ImageDraw

from plotkit.preview import drafting, exporting
from plotkit.preview.editing.text import Edit
from plotkit.recipe.schema.description import describe_section
from plotkit.recipe.schema.recipe import Recipe

SCHEMA = {"keys": describe_section(Recipe)}
START = "page: {size: 40x56mm, margin: 3}\npens: {a: navy, b: red}\n"
SHEETS = {
    "curve": "layers: [curve: 3]",
    "stack": "layers: [{curve: {iterations: 6..8, shape: rectangle}, pen: [a, b]}]",
    "flat fill": "layers: [engrave: {fill: {text: O}}]",
    "photo": "layers: [{engrave: cat.png, pen: a}]",
    "photo as a line": "layers: [{curve: {image: cat.png, iterations: 10}, pen: a}]",
    "dots": "layers: [{stipple: {image: cat.png, points: 200}, pen: a}]",
    "portrait": "layers: [{stipple: {image: cat.png, points: 200, background: auto}, pen: a}]",
    "drawing": "layers: [{engrave: house.png, pen: a}]",
    "carpet": "layers: [chaos: {shape: carpet, points: 200}]",
    "icon": "layers: [chaos: {coefficients: [-2.7, 5, 1.5, 1, 0, 6], points: 200, shade: false}]",
    "words": "layers: [text: Hi]",
    "long words": "layers: [text: {lines: [Many happy returns, Bo], size: 9}]",
    "edition": "layers: [chaos: {points: 90}]\n"
    "sweep: {seed: 1..2, layers.0.chaos.ratio: [0.4], layers.0.place: [{rotate: 9}], page: [a9]}",
    "numbers": "layers: [chaos: {shape: icon, points: 90, shade: false, symmetry: 6}]\n"
    "sweep: {layers.0.chaos.coefficients: [[-2.7, 5, 1.5, 1, 0]]}",
    "rows": "layers: [chaos: {points: 90}]\n"
    "sweep: {rows: [{layers.0.chaos: {shape: fern, points: 50}}, {seed: 3}]}",
}
#: Where the schema suggests no values, or slow ones.
VALUES = {
    "name": ["other"],
    "pen": ["b"],
    "vpype": ["squiggles"],
    "crop": [["20%", "20%", "60%", "60%"]],
    "mask": ["mask.png"],
    "touches": [["erase 20 50 50"]],
    "levels": [[60, 190]],
    "inks": [1],
    "tone": ["radial", "linear"],
    "text": ["M"],
    "lines": ["Bye"],
    "font": ["serif"],
    "shape": ["circle", "triangle", "square"],
    "points": [120],
    "iterations": [6],
    "min_iterations": [9],
    "seed": [7],
    "size": [4, "a8"],
    "color": ["#ffffcc"],
    "model": ["grbl"],
    "budget": ["2s"],
    **dict.fromkeys(["x", "y", "width", "height"], (9,)),
    "rotate": [30],
    "weight": [1],
    "fade": [8, 1],
    "sweep": ["seed=1,2"],
}


@pytest.fixture
def pictures(recipe):
    Image.open(ROOT / "configs/cat.jpg").resize((150, 100)).save(recipe.with_name("cat.png"))
    mask = Image.new("L", (150, 100))
    ImageDraw.Draw(mask).ellipse((40, 10, 110, 90), fill=255)
    mask.save(recipe.with_name("mask.png"))
    house = Image.new("L", (400, 400), 255)
    corners = [(80, 340), (80, 180), (200, 60), (320, 180), (320, 340), (80, 340)]
    ImageDraw.Draw(house).line(corners, fill=0, width=3)
    house.save(recipe.with_name("house.png"))


def values_for(path, sheet):
    if path[-1] == "mark":
        return sheet["offers"][0]["styles"]
    keys = (key for key in path if isinstance(key, str))
    entry = reduce(lambda entry, key: entry["keys"][key], keys, SCHEMA)
    if path[-1] in VALUES:
        return VALUES[path[-1]]
    return [True, False] if entry["kind"] == "boolean" else entry["choices"] or entry["slider"]


def outcome(studio, text, *edits, plotted):
    """The first sheet's ink and paper, or None if the edits are refused."""
    packed, _ = drafting.edit_and_draw(studio.make_source(text, sheet=0), list(edits), mend=True)
    if "refusal" in header(packed):
        return None
    if plotted:
        packed = exporting.draw_plot(studio.make_source(header(packed)["text"], sheet=0))
    seen = [header(packed).get(key) for key in ("layers", "size", "paper", "stats")]
    return json.dumps(seen), points(packed)


@pytest.mark.parametrize("name", few(SHEETS, "curve", "photo as a line", "words", "rows"))
def test_each_control_that_is_offered_changes_the_picture_or_its_plot(studio, pictures, name):
    text = f"{START}{SHEETS[name]}\n"
    sheet = header(drafting.edit_and_draw(studio.make_source(text, sheet=0), [], mend=False)[0])
    paths = [["layers", 0, *path] for part in sheet["panels"][0].values() for path in part]
    paths += [path for part in sheet["sheetPanel"].values() for path in part]
    # Whether these matter depends on the route, which a draft does not know.
    paths = [path for path in paths if path[-1] not in ("budget", "fuse", "dedupe")]
    if name != "portrait":  # These run the model, so one sheet stands for all.
        paths = [path for path in paths if path[-1] not in ("background", "mask")]
    before = {plotted: outcome(studio, text, plotted=plotted) for plotted in (False, True)}

    def does_something(path):
        plotted = path[-1] in ("name", "flip", "model", "effort")
        edits = (Edit(path=path, value=value) for value in values_for(path, sheet))
        outcomes = (outcome(studio, text, edit, plotted=plotted) for edit in edits)
        return any(after not in (None, before[plotted]) for after in outcomes)

    if not sheet["offers"][0]["styles"]:
        paths.remove(["layers", 0, "mark"])
    assert [path for path in paths if not does_something(path)] == []
    assert len(paths) > 8
