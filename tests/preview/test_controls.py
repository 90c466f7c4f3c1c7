"""Every control that a layer is offered can be used."""

import re
from functools import reduce

import pytest
from drafts import drafted
from helpers import ROOT, few

from plotkit.preview.editing.text import Edit
from plotkit.recipe.schema.description import describe_section
from plotkit.recipe.schema.recipe import Recipe

SCHEMA = describe_section(Recipe)
# A photo's `picture` is offered only with a photo, and the page chooses the rest from pictures.
SOME = {"shape": ["circle", "triangle", "rectangle", "fern", "carpet"], "font": ["scripts"]}
LAYERS = [
    "curve: 3",
    "{curve: {iterations: 1..3, triangles: true}, pen: [a, b]}",
    "curve: {tone: {kind: linear, angle: 30}, iterations: 6, min_iterations: 4, darkness: 0.5}",
    "{curve: {fill: {text: O}, iterations: 6}, clip: circle, unbroken: true}",
    "stipple: {tone: radial, points: 100, mark: {shape: circle, size: 2, smallest: 1, fill: true}}",
    "chaos: {shape: fern, points: 100, spacing: 0.5}",
    "chaos: {points: 100, maps: [[0.5, 0, 0, 0.5, 0, 0], [0.5, 0.1, 0, 0.5, 1, 1]]}",
    "chaos: {shape: 5, points: 100, center: true, weights: [1, 1, 1, 1, 1, 3], rotation: 20}",
    "chaos: {shape: hexagon, points: 100, midpoints: true, forbid: [1, 9]}",
    "{engrave: {tone: noise, smooth: 0.2}, place: {width: 20, height: 20}}",
    "{chaos: {shape: fern, engrave: true, density: 0.8}, place: {width: 20, height: 20}}",
    "text: {lines: Hi, size: 30}",
]


def described(path):
    return reduce(lambda entry, key: entry["keys"][key], path, SCHEMA["layers"])


def values_of(path):
    entry = described(path)
    if path[-1] == "tone":
        return [None, "radial", "noise"]
    if entry["kind"] == "boolean":
        return [True, False]
    if entry["choices"]:
        return [x for x in entry["choices"] if x in SOME.get(path[-1], [x])]
    # Many points are slow, and the page stops the last two at the value beside them.
    if path[-1] in ("points", "iterations", "min_iterations", "smallest"):
        return entry["slider"][:1]
    if path[-1] == "fade" or path[0] == "border":  # The widest leave no room in a small box.
        return (entry["slider"] or [])[:1]
    return entry["slider"] or (["M"] if path[-1] == "text" else [])


def offered(panel):
    paths = (path for paths in panel.values() for path in paths)
    return [path for path in paths if path[-1] != "crop" and path != ["mark"]]


@pytest.mark.parametrize("layer", few(LAYERS, LAYERS[1], LAYERS[5], LAYERS[-1]))
def test_no_control_leads_to_an_error(studio, layer):
    text = f"page: a6\npens: {{a: navy, b: red}}\nlayers:\n- {layer}\n"
    troubles, tried = {}, 0
    for path in offered(drafted(studio, text)["panels"][0]):
        for value in values_of(path):
            result = drafted(studio, text, Edit(path=["layers", 0, *path], value=value))
            tried += 1
            if trouble := result.get("error") or result.get("refusal"):
                troubles[*path, value] = trouble
    assert troubles == {}
    assert tried > 12


def test_a_fern_is_not_offered_a_ratio_and_a_photo_starts_with_its_crop_and_pens(studio):
    fern = offered(drafted(studio, "layers: [chaos: {shape: fern, points: 50}]")["panels"][0])
    assert ["chaos", "points"] in fern and ["chaos", "ratio"] not in fern
    photo = studio.add_file("cup.jpg", (ROOT / "configs/coffee.jpg").read_bytes())["name"]
    sheet = drafted(studio, f"page: a8\nlayers: [stipple: {{points: 50, image: {photo}}}]")
    main = sheet["panels"][0]["main"]
    assert [path[-1] for path in main[:5]] == ["mark", "crop", "background", "separate", "pen"]


def test_what_a_change_rules_out_is_cleared_and_named(studio):
    text = "layers:\n- chaos: {shape: square, points: 50, weights: [1, 2, 3, 4]}  # mine\n"
    result = drafted(studio, text, Edit(path=["layers", 0, "chaos", "shape"], value="triangle"))
    assert re.fullmatch(
        r"layers:\n- chaos: {shape: triangle, points: 50} +# mine\n", result["text"]
    )
    assert result["cleared"] == ["Weights"]


def test_a_value_that_cannot_be_drawn_leaves_the_text_alone(studio):
    text = "layers: [curve: 3]\n"
    result = drafted(studio, text, Edit(path=["page", "margin"], value=200))
    assert result["text"] == text
    assert "margin" in result["refusal"]


def test_lengths_and_angles_are_labelled_with_their_units():
    assert [SCHEMA["page"]["keys"]["margin"][key] for key in ("label", "unit")] == ["Margin", "mm"]
    assert [described(["place", "rotate"])[key] for key in ("label", "unit")] == ["Turn", "°"]
    assert SCHEMA["output"]["keys"]["hpgl"]["label"] == "HPGL"


@pytest.mark.parametrize(
    ("layer", "key", "value", "after"),
    [
        (
            "curve: {tone: radial, gamma: 2, iterations: 4}",
            "curve.tone",
            None,
            "curve: {iterations: 4}",
        ),
        ("curve: {fill: {text: O, font: serif}}", "curve.fill.text", None, "curve: {}"),
        (
            "chaos: {points: 9, ratio: 0.4, forbid: 0}",
            "chaos.shape",
            "fern",
            "chaos: {points: 9, forbid: 0, shape: fern}",
        ),
        (
            "chaos: {points: 9, shade: true, mark: {shape: circle, smallest: 0.5}}",
            "chaos.shade",
            None,
            "chaos: {points: 9, mark: {shape: circle}}",
        ),
        (
            "{curve: {image: cup.jpg, iterations: 4, separate: cmy}}",
            "pen",
            ["a", "b"],
            "{curve: {image: cup.jpg, iterations: 4}, pen: [a, b]}",
        ),
    ],
)
def test_an_edit_clears_just_what_it_rules_out(studio, layer, key, value, after):
    studio.add_file("cup.jpg", (ROOT / "configs/coffee.jpg").read_bytes())
    start = "pens: {a: navy, b: red}\nlayers:\n- "
    edit = Edit(path=["layers", 0, *key.split(".")], value=value)
    assert drafted(studio, f"{start}{layer}\n", edit)["text"] == f"{start}{after}\n"
