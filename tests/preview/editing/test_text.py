import re

import pytest
from helpers import ROOT, few

from plotkit import InputError
from plotkit.files.inputs import Inputs
from plotkit.preview.editing.source import Source
from plotkit.preview.editing.text import Edit, edit_text
from plotkit.recipe.loading import parse_recipes

EXAMPLES = sorted((ROOT / "configs").glob("*.yaml"))


def after(text, path, value=None, **more):
    source = Source(text, "r.yaml", Inputs(), 0)
    return edit_text(source, [Edit(path=path, value=value, **more)]).text


def meaning(text):
    return parse_recipes(text, "r.yaml", Inputs())[0].validate()


@pytest.mark.parametrize("path", few(EXAMPLES, *EXAMPLES[::5]), ids=lambda p: p.stem)
def test_an_edit_changes_one_value_and_keeps_every_comment(path):
    text = path.read_text(encoding="utf-8")
    changed = after(text, ["layers", 0, "place", "rotate"], 12.5)
    expected = meaning(text).model_dump()
    expected["layers"][0]["place"]["rotate"] = 12.5
    assert meaning(changed).model_dump() == expected
    assert re.findall(r"# .*", changed) == re.findall(r"# .*", text)


def test_shorthands_other_spellings_and_bare_colours():
    text = "Page: A5\npens:\n  p:\n    Colour: #00cc00\nlayers: [curve: 3]\n"
    page = meaning(after(text, ["page", "margin"], "1cm")).page
    assert (page.size, page.margin) == ("a5", 10)
    assert meaning(after(text, ["layers", 0, "curve", "round"], 1)).pens["p"].color == "#00cc00"
    assert meaning(after(text, ["pens", "p", "color"], "#123456")).pens["p"].color == "#123456"


def test_clearing_a_value_keeps_its_comment():
    changed = after("seed: 5  # lucky\nlayers: [curve: 3]\n", ["seed"])
    assert (meaning(changed).seed, "# lucky" in changed) == (0, True)


def test_an_aliased_part_changes_in_one_place_only():
    text = "layers:\n- {curve: 1, place: &p {x: 1}}\n- {curve: 2, place: *p}\n"
    changed = meaning(after(text, ["layers", 1, "place", "x"], 9))
    assert [layer.place.x for layer in changed.layers] == [1, 9]


def test_several_documents_are_left_alone():
    with pytest.raises(InputError, match="safely"):
        after("layers: [curve: 3]\n---\nlayers: [curve: 4]\n", ["seed"], 1)


def test_text_that_would_change_its_meaning_is_left_alone():
    with pytest.raises(InputError, match="safely"):
        after("pens: {p: {width: 0,5mm}}\nlayers: [curve: 3]", ["seed"], 1)
