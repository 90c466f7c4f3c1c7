"""Controls on recipes that sweep, or that extend another."""

import pytest
from drafts import drafted

from plotkit.preview.editing.text import Edit

LAYERS = """\
pens: {ink: navy, red: red}
layers:
  - {name: lace, curve: 2}
  - chaos: {points: 20}
"""
RATIO = "layers.chaos.chaos.ratio"


@pytest.mark.parametrize(
    ("key", "edit", "after"),
    [
        (RATIO, Edit(path=["layers", 1, "name"], value="dots"), "layers.dots.chaos.ratio"),
        (RATIO, Edit(path=["layers", 1], to=0), RATIO),
        (RATIO, Edit(path=["layers", 1]), None),
        ("layers.1.chaos.ratio", Edit(path=["layers", 1], to=0), RATIO),
        ("layers.1.chaos.ratio", Edit(path=["layers", 0]), RATIO),
        ("layers.1.chaos.ratio", Edit(path=["seed"], value=3), "layers.1.chaos.ratio"),
        ("pens.red.width", Edit(path=["pens", "red"], rename="ruby"), "pens.ruby.width"),
        ("pens.red.width", Edit(path=["pens", "red"]), None),
    ],
)
@pytest.mark.parametrize("sweep", ["{seed: 1, KEY: [0.4, 0.6]}", "{rows: [{seed: 1, KEY: 0.4}]}"])
def test_a_swept_key_follows_its_layer_or_pen(studio, sweep, key, edit, after):
    sheet = drafted(studio, f"{LAYERS}sweep: {sweep.replace('KEY', key)}\n", edit)
    found = sheet["recipe"]["sweep"]
    assert list(found.get("rows", [found])[0]) == ["seed", *filter(None, [after])]
    assert sheet["warnings"] == []


def test_a_change_that_would_spoil_the_edition_is_refused(studio):
    text = f"{LAYERS}sweep: {{{RATIO}: [0.4, 0.6]}}\n"
    sheet = drafted(studio, text, Edit(path=["layers", 1, "chaos", "shape"], value="fern"))
    assert (sheet["text"], "Remove the edition" in sheet["refusal"]) == (text, True)


@pytest.fixture
def heir(recipe):
    recipe.with_name("base.yaml").write_text(LAYERS + "page: a6\noutput: {gang: a4}\n")
    return "extends: base.yaml  # mine\n"


def test_inherited_layers_are_copied_in_to_be_changed(studio, heir):
    sheet = drafted(studio, heir, Edit(path=["layers", 0], to=1))
    assert [layer["name"] for layer in sheet["recipe"]["layers"]] == ["chaos", "lace"]
    assert sheet["text"].startswith(heir)


@pytest.mark.parametrize("path", [["pens", "red"], ["output", "gang"]])
def test_what_is_inherited_cannot_be_taken_away_and_it_says_so(studio, heir, path):
    sheet = drafted(studio, heir, Edit(path=path))
    assert (sheet["text"], "extends" in sheet["refusal"]) == (heir, True)
