"""Saving, renaming and starting designs, and the pictures that stars and seeds stand for."""

import errno
import os

import pytest
from drafts import header
from helpers import ROOT

from plotkit import InputError, OutputError
from plotkit.preview import drafting
from plotkit.preview.editing.controls import edit_recipe
from plotkit.preview.editing.designs import DesignState
from plotkit.preview.editing.studio import Studio
from plotkit.preview.editing.text import Edit
from plotkit.preview.editing.variations import Star, list_sheets, make_sweep

CAT, CUP = ((ROOT / f"configs/{name}.jpg").read_bytes() for name in ("cat", "coffee"))
PHOTO = "layers: [curve: {image: a.jpg, iterations: 3}]  # a.jpg\n"
ICONS = "page: a7\nlayers:\n- chaos: {shape: icon, points: 40, shade: no}\n"


@pytest.fixture
def studio(here):
    return Studio(None)


def work(text, name="a.yaml", **keys):
    return DesignState(key="tab", name=name, text=text, **keys)


def visible(folder):
    return {path.name: path.read_bytes() for path in folder.glob("[!.]*")}


def dots(source):
    layers = source.make_job().composition.draw().layers
    return sorted(layer.strokes.points.round(6).tolist() for layer in layers)


def changed(source, *edits):
    return edit_recipe(source, [Edit(**edit) for edit in edits])[0]


def explore(draw, source, number):
    return Star(**header(draw(source, number))["star"])


@pytest.mark.parametrize("opened", [None, "layers: [curve: 1]\n"])
@pytest.mark.parametrize("theirs", [b"layers: [curve: 2]\n", b"\xff not text"])
def test_a_file_that_was_not_opened_or_has_changed_is_never_replaced(studio, here, opened, theirs):
    (here / "a.yaml").write_bytes(theirs)
    assert studio.save(work("layers: [curve: 3]", opened=opened))[0] == "a-2.yaml"
    assert visible(here) == {"a.yaml": theirs, "a-2.yaml": b"layers: [curve: 3]"}


def test_a_save_that_fails_writes_neither_recipe_nor_photo(studio, here, monkeypatch):
    studio.add_file("a.jpg", CAT)
    allowed = [None]

    def fsync(_):
        if not allowed:
            raise OSError(errno.ENOSPC, "No space left")
        allowed.pop()

    with monkeypatch.context() as patch, pytest.raises(OutputError):
        patch.setattr(os, "fsync", fsync)
        studio.save(work(PHOTO))
    assert visible(here) == {}
    Studio(None).save(work(PHOTO))
    assert visible(here) == {"a.jpg": CAT, "a.yaml": PHOTO.encode()}


def test_a_recipe_whose_photo_is_gone_does_not_replace_a_good_one(studio, here):
    (here / "a.yaml").write_text(good := "layers: [curve: 1]")
    with pytest.raises(InputError, match="missing"):
        studio.save(work(PHOTO, opened=good))
    assert visible(here) == {"a.yaml": good.encode()}


def test_a_photo_whose_name_was_taken_meanwhile_is_saved_beside_the_other(studio, here):
    studio.add_file("a.jpg", CAT)
    (here / "a.jpg").write_bytes(CUP)
    _, text = studio.save(work(PHOTO))
    assert text == PHOTO.replace("a.jpg", "a-2.jpg", 1)
    assert visible(here) == {"a.jpg": CUP, "a-2.jpg": CAT, "a.yaml": text.encode()}


@pytest.mark.parametrize("name", ["../a.yaml", "sub/a.yaml", "a.jpg", "link.yaml"])
def test_a_design_lies_in_the_folder(tmp_path, name):
    (folder := tmp_path / "work").mkdir()
    (tmp_path / "a.yaml").write_text("layers: [curve: 1]")
    (folder / "own.yaml").write_text("layers: [curve: 2]")
    (folder / "link.yaml").symlink_to(tmp_path / "a.yaml")
    designs = Studio(folder / "own.yaml").designs
    assert [design["name"] for design in designs.list_saved()] == ["own.yaml"]
    for action in (designs.read, designs.copy, designs.remove):
        with pytest.raises(InputError):
            action(name)


def test_renaming_and_removing_spare_other_designs(studio, here):
    for name, text in {
        "a": "layers: [curve: 1]",
        "b": "extends: a.yaml",
        "c": "layers: []",
    }.items():
        (here / f"{name}.yaml").write_text(text)
    before, designs = visible(here), studio.designs
    with pytest.raises(InputError, match="already"):
        designs.rename("c.yaml", "B", None)
    for action in (lambda: designs.rename("a.yaml", "d", None), lambda: designs.remove("a.yaml")):
        with pytest.raises(InputError, match="builds on"):
            action()
    assert designs.rename(designs.rename("c.yaml", "C", None), "c", None) == "c.yaml"
    designs.remove("c.yaml")
    (here / "c.yaml").write_text("new")
    designs.put_back(designs.list_removed()[0]["key"])
    assert visible(here) == before | {"c.yaml": b"new", "c-2.yaml": before["c.yaml"]}


def test_a_name_follows_its_subject_until_it_is_saved_or_renamed(studio):
    new = studio.start_sheet("name", "Zoë")
    ada = work(new.text.replace("Zoë", "Ada"), new.name, origin=new.text, named_by="subject")
    assert (new.name, studio.suggest_name(ada)) == ("Zoë.yaml", "Ada.yaml")
    for settled in ({"named_by": "user"}, {"opened": new.text}, {"text": new.text}):
        assert studio.suggest_name(ada.model_copy(update=settled)) is None


@pytest.mark.parametrize("name", ["cat.yaml", "Grandma.yaml"])
@pytest.mark.exhaustive
def test_another_photo_in_a_portrait_is_another_design(studio, name):
    for name, content in {"cat.jpg": CAT, "cup.jpg": CUP}.items():
        studio.add_file(name, content)
    text = studio.start_sheet("photo", "cat.jpg").text
    assert studio.add_layer(text, "photo", "cup.jpg", "photo", name=name).name == "cup.yaml"
    assert studio.add_layer(text, "text", None, "", name=name).name is None


def test_a_new_design_does_not_take_a_removed_ones_name_and_with_it_its_stars(studio):
    new = studio.start_sheet("curve", "")
    studio.save(work(new.text, new.name))
    studio.designs.remove(new.name)
    assert studio.start_sheet("curve", "").name == "curve-2.yaml"


def test_a_late_request_does_not_undo_a_newer_state(studio):
    studio.designs.keep(work("new", time=2))
    studio.designs.keep(work("old", time=1))
    studio.designs.forget("tab", 1)
    assert [kept["text"] for kept in studio.designs.list_unsaved()] == ["new"]


@pytest.mark.parametrize("kind", ["curve", "stack", "chaos", "surprise", "name", "photo", "logo"])
def test_pens_paper_and_plotter_carry_over(studio, kind):
    studio.add_file("cat.jpg", CAT)
    studio.add_file("logo.svg", (ROOT / "docs/pictures/logo.svg").read_bytes())
    own = "pens: {sea: {color: '#203060', width: 0.5}}\npage: {size: a6, color: ivory}\n"
    own += "plotter: grbl\noutput: {gcode: {profile: z-axis, z_up: 5}}\nlayers: [curve: 1]"
    studio.note_equipment(work(own))
    example = studio.open_example("fern")
    for text in (f"{example}plotter: saxi\n", example):  # The second undoes the first.
        studio.note_equipment(DesignState(key="other", name="b.yaml", text=text, origin=example))
    given = {"name": "Ada", "photo": "cat.jpg", "logo": "logo.svg"}.get(kind, "")
    recipe = studio.make_source(Studio(None).start_sheet(kind, given).text).read_recipe()
    assert (recipe.page.size, recipe.page.color, recipe.plotter.model) == ("a6", "#fffff0", "grbl")
    assert recipe.output.gcode.z_up == 5
    assert next(iter(recipe.pens)) == "sea" and {x.width for x in recipe.pens.values()} == {0.5}


def test_an_empty_sheets_paper_goes_to_the_photo_that_is_dropped_on_it(studio):
    studio.add_file("cat.jpg", CAT)
    studio.note_equipment(work("page: a6"))
    assert "size: a6" in studio.add_layer("page: a6", "photo", "cat.jpg", "").text


def test_a_random_seed_is_saved_as_the_picture_on_show(studio):
    shown = studio.make_source(f"seed: random\n{ICONS}", seed=5)
    _, text = studio.save(work(shown.text, seed=5))
    assert dots(studio.make_source(text, seed=6)) == dots(shown)
    typed = changed(studio.make_source(ICONS), {"path": ["seed"], "value": "random"})
    assert "random" not in typed.text


@pytest.mark.parametrize(
    "edits",
    [
        [{"path": ["layers", 0, "name"], "value": "star"}],
        [{"path": ["layers", 1, "name"], "value": name} for name in ("a", "b", "chaos-2")],
        [{"path": ["layers", 0], "to": 1}],
    ],
)
def test_a_layer_keeps_its_picture_when_it_is_renamed_or_moved(studio, edits):
    source = studio.make_source(f"{ICONS}- chaos: {{shape: icon, points: 30, shade: no}}\n")
    before = dots(source)
    for edit in edits:
        source = changed(source, edit)
        assert dots(source) == before
    assert source.text.count("seed_name") == (edits[0].get("value") == "star")


def test_a_layer_keeps_its_picture_when_its_twin_is_removed(studio):
    source = studio.make_source(f"{ICONS}- chaos: {{shape: icon, points: 30, shade: no}}\n")
    (left,) = dots(changed(source, {"path": ["layers", 0]}))
    assert left in dots(source) and len(left) == 30


@pytest.mark.parametrize(
    "edit",
    [
        {"path": ["layers", 0, "chaos", "points"], "value": 20},
        {"path": ["layers", 0, "chaos", "symmetry"], "value": 9},
        {"path": ["layers", 0, "name"], "value": "other"},
        {"path": ["layers", 0, "mark"], "value": "line"},
    ],
)
def test_an_edition_shows_the_pictures_that_were_starred_whatever_came_after(studio, edit):
    source = studio.make_source(ICONS)
    stars = [explore(drafting.draw_seed, source, 3), explore(drafting.draw_variation, source, 0)]
    source = changed(source, edit)
    edition = changed(source, {"path": ["sweep"], "value": make_sweep(source, stars)})
    sheets = list_sheets(edition)
    assert [dots(studio.make_source(x.text)) for x in sheets] == [
        dots(studio.make_source(x.text)) for x in stars
    ]
    more = [*sheets, explore(drafting.draw_seed, edition, 4)]
    grown = changed(edition, {"path": ["sweep"], "value": make_sweep(edition, more)})
    assert [dots(studio.make_source(x.text)) for x in list_sheets(grown)] == [
        dots(studio.make_source(x.text)) for x in more
    ]


def test_seeds_differ_in_a_sheet_that_was_reopened_from_its_svg(studio, run, here):
    (here / "a.yaml").write_text(ICONS)
    run("render", "a.yaml")
    source = studio.make_source(studio.add_file("a.svg", (here / "a.svg").read_bytes())["text"])
    assert "coefficients" in source.text
    first, second = (explore(drafting.draw_seed, source, seed) for seed in (1, 2))
    assert "coefficients" not in first.text + second.text
    assert dots(studio.make_source(first.text)) != dots(studio.make_source(second.text))
