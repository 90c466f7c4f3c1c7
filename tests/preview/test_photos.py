"""Putting a layer or a photo into a recipe's text, and saving the photos that it uses."""

import re

import pytest
from helpers import ROOT

from plotkit import InputError
from plotkit.preview.editing.designs import DesignState
from plotkit.preview.editing.text import add_layer, replace_photo

PHOTO = (ROOT / "configs/coffee.jpg").read_bytes()
NEW = "{name: photo, curve: {image: new.jpg, shape: picture}}"
BLOCK = "- name: photo\n  curve: {image: new.jpg, shape: picture}\n"


def place(studio, text, photo, chosen):
    """Give the chosen layer the photo, or else add a layer for it."""
    source = studio.make_source(text)
    if replaced := replace_photo(source, chosen, photo):
        return replaced.text, chosen
    added, name = add_layer(
        source, {"name": "photo", "curve": {"image": photo, "shape": "picture"}}
    )
    return added.text, name


@pytest.mark.parametrize(
    ("before", "added", "after"),
    [
        (
            "layers:\n  -   curve:   3  # odd\n    # more\n",
            "  - name: photo\n    curve: {image: new.jpg, shape: picture}\n",
            "\n# The pens\npens: {a: #ff0000}\n",
        ),
        (
            "---\nLayers:\n- curve: 3\n",
            "- name: photo\n  curve: {image: new.jpg, shape: picture}\n",
            "...\n",
        ),
        (
            "layers:\n- text: |\n    #1\n",
            "- name: photo\n  curve: {image: new.jpg, shape: picture}\n",
            "seed: 1\n",
        ),
        (
            "layers:\n - chaos: {points: 1,000}",
            "\n - name: photo\n   curve: {image: new.jpg, shape: picture}\n",
            "",
        ),
        ("layers: [curve: 3", f", {NEW}", "]  # one\n"),
        ("layers: [\n  {curve: 3}", f", {NEW}", ",  # one\n]\n"),
        ('{"layers": [{"text": "😀"}', f", {NEW}", "]}"),
        ("layers: [", NEW, "]"),
        ("layers:  # to come", f"\n  - {NEW}", "\nseed: 1\n"),
        ("# Nothing yet\n", f"layers:\n  - {NEW}\n", ""),
        ("layers: [curve: many", f", {NEW}", "]"),
        ("layers: [&a {curve:  3}, *a", f", {NEW}", "]"),
        ("layers:\n- &a {curve:  3}\n- *a  # again\n", BLOCK, "# The end\n"),
        ("layers:\n- text: |+\n    Hi\n\n", BLOCK, "seed: 1\n"),
        ("---\n# Empty\n---\nlayers:\n- curve: 3\n", BLOCK, "---\n# Empty too\n"),
        ("seed:  1\n", f"layers:\n  - {NEW}\n", "...\n"),
    ],
)
def test_a_layer_is_added_and_nothing_else_moves(studio, before, added, after):
    assert place(studio, before + after, "new.jpg", None) == (before + added + after, "photo")


def test_only_the_chosen_layers_image_is_replaced(studio):
    text = (
        "layers:\n  - curve: {image: a.jpg}\n  - curve:\n      image:  'b.jpg'  # Gran\n"
        "  - {name: photo, curve: 3}\n"
    )
    replaced = text.replace("'b.jpg'", '"Zoë, #1.jpg"')
    assert place(studio, text, "Zoë, #1.jpg", "curve-2") == (replaced, "curve-2")
    assert place(studio, text, "new.jpg", "photo")[1] == "photo-2"
    assert place(studio, text, "new.jpg", "since removed")[1] == "photo-2"


def test_an_image_shared_through_an_alias_changes_in_one_layer(studio):
    text = "layers:\n  - curve: &shared {image: a.jpg}\n  - curve: *shared\n# The end\n"
    changed, _ = place(studio, text, "new.jpg", "curve-2")
    assert re.findall(r"\w+\.jpg|# The end", changed) == ["a.jpg", "new.jpg", "# The end"]


@pytest.mark.parametrize(
    ("before", "chosen", "after"),
    [
        ("\n- engrave:  a.jpg   # Gran", "engrave", "\n- engrave:  {image: new.jpg}   # Gran"),
        (" [\n  Curve: {Image:  a.jpg}\n]", "curve", " [\n  Curve: {Image:  new.jpg}\n]"),
        (
            "\n- curve:\n    image: >-  # Gran\n      a.jpg\n\nseed: 1",
            "curve",
            "\n- curve:\n    image: new.jpg  # Gran\n\nseed: 1",
        ),
        (
            " [curve: &same {image: a.jpg}, curve: *same, chaos: {points: 1,000}]",
            "curve",
            " [curve: &same {image: new.jpg}, curve: {image: a.jpg}, chaos: {points: 1,000}]",
        ),
        (
            " [engrave: &file a.jpg, text: *file]",
            "engrave",
            " [engrave: {image: new.jpg}, text: a.jpg]",
        ),
        (
            " [curve: &a {image: a.jpg}, curve: {<<: *a}]",
            "curve-2",
            " [curve: &a {image: a.jpg}, curve: {image: new.jpg, <<: *a}]",
        ),
        (
            "\n- &a {engrave: a.jpg}\n- <<: *a  # again",
            "engrave-2",
            "\n- &a {engrave: a.jpg}\n- engrave: {image: new.jpg}\n  <<: *a  # again",
        ),
    ],
)
def test_an_image_is_replaced_however_it_is_written(studio, before, chosen, after):
    assert place(studio, f"layers:{before}", "new.jpg", chosen) == (f"layers:{after}", chosen)


def test_a_final_block_of_words_draws_the_same_once_a_layer_follows_it(studio):
    text = "layers:\n- text: |\n    Hi\n    there"
    texts = text, place(studio, text, "new.jpg", None)[0]
    before, after = (studio.make_source(x).read_recipe().layers[0] for x in texts)
    assert before == after


def test_a_change_that_cannot_be_made_safely_is_refused(studio):
    text = "layers: &all [curve: {image: a.jpg}, chaos: 9]\nsweep: {layers: [*all]}"
    with pytest.raises(InputError, match=re.escape("yourself: {image: new.jpg}")):
        place(studio, text, "new.jpg", "curve")


@pytest.mark.parametrize("text", ["extends: base/a.yaml  # mine", "{extends: base/a.yaml}"])
@pytest.mark.parametrize(
    ("chosen", "images"),
    [("text", ["base/old.jpg", "new.jpg"]), ("curve", ["new.jpg"])],
)
def test_inherited_layers_are_kept(studio, recipe, text, chosen, images):
    base = recipe.parent / "base"
    base.mkdir()
    (base / "old.jpg").write_bytes(PHOTO)
    (base / "a.yaml").write_text(
        "layers:\n- text: 'a: b'\n  place: {width: 50%}\n- curve: {image: old.jpg, iterations: 6}"
    )
    changed, _ = place(studio, text, studio.add_file("new.jpg", PHOTO)["name"], chosen)
    assert text.strip("{}") in changed
    lettering, *curves = studio.make_source(changed).make_job().recipe.layers
    assert lettering == studio.make_source(text).make_job().recipe.layers[0]
    assert [layer.curve.image for layer in curves] == images


@pytest.mark.parametrize(
    "text", ["layers: [curve: 3", "layers: [cruve: 3]", "layers: [curve: 1]\n---\nseed: 2"]
)
def test_a_text_that_cannot_be_read_is_refused(studio, text):
    with pytest.raises(InputError, match="correct the recipe first"):
        place(studio, text, "new.jpg", None)


@pytest.mark.parametrize(
    ("text", "used"),
    [
        ("layers: [curve: {image: data.jpg}]  # not: a.jpg", ["data.jpg"]),
        ("layers: [text: a.jpg]", []),
        ("layers: [{curve: {image: ./a.jpg}, hidden: true}]", ["a.jpg"]),
        ("layers: [curve: 3]\nsweep: {layers.curve.curve.image: [a.jpg]}", ["a.jpg"]),
        ("# was: a.jpg\nlayers: [curve: {image: data.jpg  # or: a.jpg", ["data.jpg"]),
    ],
)
def test_save_writes_only_the_photos_in_use(studio, recipe, text, used):
    for name in ("a.jpg", "data.jpg"):
        studio.add_file(name, PHOTO)
    studio.save(DesignState(key="a", name="art.yaml", text=text, opened=recipe.read_text()))
    assert {path.name for path in recipe.parent.glob("[!.]*")} == {"art.yaml", *used}


def test_save_does_not_write_through_a_link_that_took_a_photos_name(studio, recipe, tmp_path):
    studio.add_file("a.jpg", PHOTO)
    recipe.with_name("a.jpg").symlink_to(tmp_path / "elsewhere")
    studio.save(DesignState(key="a", name="b.yaml", text="layers: [curve: {image: a.jpg}]"))
    assert not (tmp_path / "elsewhere").exists()
