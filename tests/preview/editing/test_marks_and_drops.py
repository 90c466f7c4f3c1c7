"""Changing a layer's mark, and what dropped files become, with no browser."""

from importlib.resources import files

import pytest
from helpers import ROOT

from plotkit.errors import InputError
from plotkit.preview.editing.controls import edit_recipe
from plotkit.preview.editing.designs import DesignState
from plotkit.preview.editing.panels import lay_out_panel
from plotkit.preview.editing.studio import Studio
from plotkit.preview.editing.text import Edit
from plotkit.recipe.sweep import read_sweep
from plotkit.sheet.destination import name_sheet

FONT = files("font_source_serif_pro") / "files/SourceSerifPro-Bold.otf"
STYLES = ("line", "dots", "engraving")


@pytest.fixture
def studio(here):
    studio = Studio(None)
    for file in ("configs/cat.jpg", "docs/pictures/logo.svg"):
        studio.add_file(file.rpartition("/")[2], (ROOT / file).read_bytes())
    return studio


def recipe_of(studio, text):
    return studio.make_source(text).read_recipe()


def changed(studio, text, path, value):
    return edit_recipe(studio.make_source(text), [Edit(path=path, value=value)])[0].text


def redrawn(studio, text, style):
    return changed(studio, text, ["layers", 0, "mark"], style)


@pytest.mark.parametrize(
    "layer",
    [
        "curve: {image: cat.jpg, crop: [9, 9, 200, 200], gamma: 2, shape: circle, iterations: 9}",
        "stipple: {fill: {text: A, font: serif}, tone: linear, invert: true, points: 500}",
        "engrave: {fill: {file: logo.svg, colors: true}, density: 2}",
    ],
)
def test_a_picture_keeps_its_settings_through_every_mark(studio, layer):
    text = (
        f"page: a7\npens: {{a: {{width: 1}}}}\nlayers: [{{{layer}, place: {{x: 5}}, knockout: 1}}]"
    )
    before = recipe_of(studio, text).layers[0]
    shared = {"image", "crop", "gamma", "fill", "tone", "invert", "shape"}
    for style, kind in zip(STYLES * 2, ("curve", "stipple", "engrave") * 2, strict=True):
        text = redrawn(studio, text, style)
        after = recipe_of(studio, text).layers[0]
        assert (after.kind, after.name, after.place, after.knockout) == (
            kind,
            before.name,
            before.place,
            1,
        )
        assert after.drawn.model_dump(include=shared) == before.drawn.model_dump(include=shared)
    assert studio.make_source(text).make_job().composition.draw().inked


def test_a_game_stays_the_same_game_as_a_line_and_back(studio):
    text = "layers: [chaos: {shape: pentagon, forbid: 0, points: 700, spacing: 1}]"
    line = redrawn(studio, text, "line")
    engraved = recipe_of(studio, redrawn(studio, line, "engraving")).layers[0].chaos
    for game in (recipe_of(studio, line).layers[0].curve.tone.chaos, engraved):
        assert (game.shape, game.forbid) == ("pentagon", (0,))
    assert engraved.engrave


def test_lettering_has_no_other_mark(studio):
    with pytest.raises(InputError, match="cannot be drawn as dots"):
        redrawn(studio, "layers: [text: Hi]", "dots")


def test_a_dropped_logo_becomes_a_fill_with_a_pen_for_each_colour(studio):
    text, name, *_ = studio.add_layer(
        "pens: {sea: '#203060'}\nlayers: [curve: 3]", "logo", "logo.svg", ""
    )
    recipe = recipe_of(studio, changed(studio, text, ["layers", 1, "mark"], "fill"))
    logo = recipe.layers[1]
    assert (logo.name, logo.pen, logo.curve.fill.colors) == (name, ("sea", "red", "gold"), True)
    assert recipe.pens["red"].color == "#c8372d"


@pytest.mark.parametrize("kind", ["stipple", "engrave"])
def test_a_photo_goes_into_a_chosen_layer_that_had_none(studio, kind):
    text = f"layers: [{kind}: {{tone: noise, shape: circle}}]"
    (layer,) = recipe_of(studio, studio.add_layer(text, "photo", "cat.jpg", kind).text).layers
    assert (layer.drawn.image, layer.drawn.tone, layer.drawn.shape) == ("cat.jpg", None, "circle")


@pytest.mark.parametrize("kind", ["curve", "stipple", "engrave"])
def test_a_new_photo_has_none_of_the_last_ones_settings(studio, kind):
    old = "image: old.jpg, crop: [9, 9, 50, 50], levels: [9, 99], gamma: 2, invert: true"
    own = {"engrave": ", trace: false, density: 1.1", "stipple": ", join: true, join_distance: 2"}
    text = f"layers: [{kind}: {{{old}, shape: circle{own.get(kind, '')}}}]"
    text = studio.add_layer(text, "photo", "cat.jpg", kind).text
    keys = studio.make_source(text).read_raw().data["layers"][0][kind]
    kept = {key for key, value in keys.items() if value != "auto"} - {"join"}
    assert kept == {"image", "shape"} and {"levels", "gamma"} < keys.keys()
    cropped = changed(studio, text, ["layers", 0, kind, "crop"], [9, 9, 50, 50])
    assert studio.add_layer(cropped, "photo", "cat.jpg", kind).text == cropped


@pytest.mark.parametrize("chosen", ["words", "ground"])
@pytest.mark.parametrize(
    "layer", ["text: Ada", "engrave: {fill: {text: Ada}}", "curve: 6, clip: {text: Ada}"]
)
def test_a_font_goes_to_the_words(studio, layer, chosen):
    file = studio.add_file("mine.ttf", FONT.read_bytes())["name"]
    text = f"layers: [{{name: ground, curve: 3}}, {{name: words, {layer}}}]"
    text, name, *_ = studio.add_layer(text, "font", file, chosen)
    _, words = recipe_of(studio, text).layers
    assert (name, (words.text or words.clip or words.drawn.fill).font) == ("words", file)


@pytest.mark.parametrize("text", ["", "page: a6", "layers: []"])
def test_a_photo_fills_an_empty_sheet(studio, text):
    recipe = recipe_of(studio, studio.add_layer(text, "photo", "cat.jpg", "").text)
    assert [layer.kind for layer in recipe.layers] == ["engrave"]


def test_new_lettering_keeps_off_a_face(studio):
    text = studio.add_layer(studio.start_sheet("photo", "cat.jpg").text, "text", None, "").text
    assert float(recipe_of(studio, text).layers[1].place.y.removesuffix("%")) > 80


def test_new_lettering_keeps_off_words_that_are_cut_out(studio):
    text = studio.add_layer(studio.open_example("wedding"), "text", None, "").text
    assert float(recipe_of(studio, text).layers[2].place.y.removesuffix("%")) > 72


def test_a_plain_ground_drawn_as_a_line_is_still_fine_enough_for_its_words(studio):
    engraved = redrawn(studio, studio.open_example("wedding"), "engraving")
    assert recipe_of(studio, redrawn(studio, engraved, "line")).layers[0].curve.iterations == (15,)


@pytest.mark.parametrize(
    ("content", "words"),
    [(b"", "has no rows"), (b"Name,Seat\nAda,1\n,2\n", "a.csv:3: there is nothing under")],
)
def test_a_list_that_cannot_make_its_cards_is_refused_at_once(studio, content, words):
    with pytest.raises(InputError, match=words):
        studio.start_sheet("list", studio.add_file("a.csv", content)["name"])


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"First name,Last name,Seat\nAda,King,1\n", "Ada King"),
        ("Guest\r\nGergő\r\nGyőző\r\n".encode("utf-8-sig"), "Gergő"),
        ("Name\nJiří\n".encode("utf-16"), "Jiří"),
    ],
)
def test_a_list_gives_its_names_to_the_chosen_lettering(studio, here, content, words):
    name = studio.add_file("guests.csv", content)["name"]
    text = studio.add_layer("layers: [text: Hello]", "list", name, "text").text
    assert studio.make_source(text, sheet=0).make_job().recipe.layers[0].text.template == (words,)
    studio.save(DesignState(key="a", name="cards.yaml", text=text))
    assert (here / "guests.csv").read_bytes() == content


def test_an_edition_shows_its_own_sheets_and_its_files_sort_in_order(studio):
    plain = "layers: [text: {template: '{index}/{count} {seed}'}]"
    text = changed(studio, plain, ["sweep"], {"seed": list(range(1, 12))})
    shown = studio.make_source(text, sheet=9).make_job().recipe
    assert (shown.seed, shown.layers[0].text.template) == (10, ("10/11 {seed}",))
    names = [
        name_sheet(raw.validate(), raw) for raw in read_sweep(studio.make_source(text).read_raw())
    ]
    assert names == sorted(names)
    assert recipe_of(studio, changed(studio, text, ["sweep"], None)).output.name is None


def test_any_sheet_of_a_sweep_is_the_one_that_counting_reaches(studio):
    axes = "rows: [seed: 1, seed: 2], page.margin: [1, 2, 3], page.size: [a4, a5]"
    text = f"layers: [curve: 2]\nsweep: {{{axes}}}"
    sweep = read_sweep(studio.make_source(text).read_raw())
    assert [sweep.pick_sheet(place) for place in range(12)] == list(sweep)


def test_a_filled_names_words_come_first(studio):
    recipe = recipe_of(studio, studio.start_sheet("name", "Ada\nBo").text)
    assert lay_out_panel(recipe, 0)["main"][:2] == [
        ["curve", "fill", "text"],
        ["curve", "fill", "font"],
    ]
