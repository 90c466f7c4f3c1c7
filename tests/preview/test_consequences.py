"""What the controls do to photos, games, seeds and pens."""

import io

import numpy as np
import pytest
import shapely
from drafts import drafted, header, points
from helpers import ROOT, few
from PIL import Image, ImageDraw

from plotkit.preview import drafting, exporting
from plotkit.preview.editing.text import Edit
from plotkit.recipe.schema.recipe import Recipe

SMALL = "page: {size: a8, margin: 3}\n"
MIDDLE = "34%,10%,32%,80%"


def png(image):
    image.save(content := io.BytesIO(), "PNG")
    return content.getvalue()


def photograph(name="cat"):
    return Image.open(ROOT / f"configs/{name}.jpg").resize((240, 160))


def drawing_on_a_desk():
    desk = photograph("coffee").resize((900, 600))
    pen = ImageDraw.Draw(desk)
    pen.rectangle((290, 40, 610, 560), fill="#d8d2c4")
    pen.line([(350, 480), (350, 250), (450, 110), (550, 250), (550, 480)], fill="#333", width=3)
    return desk


def dim_face():
    room = Image.new("RGB", (600, 400), "white")
    room.paste(photograph("admiral").resize((220, 360)).point(lambda x: x // 2), (190, 20))
    return room


def ink(studio, text):
    return drafting.draw_draft(studio.make_source(text))[1]


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("4 6 8", (4, 6, 8)),
        ("4-6", (4, 5, 6)),
        ("2, 4 - 6", (2, 4, 5, 6)),
        ("2-6 step 2", (2, 4, 6)),
    ],
)
def test_iterations_take_spaces_and_dashes(typed, meant):
    assert Recipe(layers=[{"curve": typed}]).layers[0].curve.iterations == meant


@pytest.mark.parametrize(
    ("picture", "crop"), few([(drawing_on_a_desk, MIDDLE), (dim_face, MIDDLE), (dim_face, "auto")])
)
@pytest.mark.exhaustive
def test_a_crop_gives_what_the_photo_command_does(studio, recipe, run, monkeypatch, picture, crop):
    monkeypatch.chdir(recipe.parent)
    picture().save("me.png")
    flags = ["--crop", crop, "--page", "a8", "--color", "#1a1a1a", "-q"]
    assert run("photo", "me.png", *flags).code == 0
    stored = studio.add_file("me.svg", recipe.with_name("me.svg").read_bytes())["text"]

    edits = (
        Edit(path=["page", "size"], value="a8"),
        Edit(path=["layers", 0, "engrave", "crop"], value=crop),
    )
    cropped = drafted(studio, studio.start_sheet("photo", "me.png").text, *edits)
    ours, theirs = ink(studio, cropped["text"]), ink(studio, stored)
    assert ours.size == theirs.size
    assert crop == "auto" or ours.size == (52, 74)
    assert np.array_equal(ours.layers[0].strokes.points, theirs.layers[0].strokes.points)
    assert cropped["settled"]["layers"][0]["engrave"]["trace"] == (picture is drawing_on_a_desk)


@pytest.mark.parametrize(
    "start", few(["layers: [text: Hi]", None, "pens: {a: red, b: navy}\nlayers: [text: Hi]"])
)
@pytest.mark.exhaustive
def test_pens_that_are_added_to_a_photo_are_mixed(studio, start):
    name = studio.add_file("cup.jpg", (ROOT / "configs/coffee.jpg").read_bytes())["name"]
    text = (
        studio.add_layer(start, "photo", name, "") if start else studio.start_sheet("photo", name)
    ).text
    sheet = drafted(studio, text, Edit(path=["page", "size"], value="a7"))
    for _ in range(2):
        sheet = drafted(studio, sheet["text"], *(Edit(**x) for x in sheet["offers"][-1]["addPen"]))
    photo = len(sheet["offers"]) - 1
    assert len({x["color"] for x in sheet["layers"] if x["owner"] == photo}) > 1
    assert len(sheet["offers"][photo]["pens"]) == 3


@pytest.mark.exhaustive
def test_only_a_picture_of_flat_colours_can_be_filled(studio):
    logo = Image.new("RGB", (200, 200), "white")
    ImageDraw.Draw(logo).ellipse((30, 30, 170, 170), fill="red")
    cut_out = photograph()
    cut_out.putalpha(logo.convert("L").resize(cut_out.size).point(lambda x: 255 * (x < 128)))
    for name, image in {
        "logo": logo,
        "photo": photograph(),
        "grey": photograph().convert("L"),
        "cut": cut_out,
    }.items():
        studio.add_file(f"{name}.png", png(image))
        sheet = drafted(studio, f"{SMALL}layers: [stipple: {{image: {name}.png, points: 50}}]")
        assert sheet["offers"][0]["canFill"] == (name == "logo")


@pytest.mark.parametrize("game", few(["triangle", "fern", "icon", "flame"]))
def test_a_game_as_a_line_keeps_its_outline_and_size(studio, game):
    text = f"page: {{size: a7, margin: 3}}\nlayers: [chaos: {{shape: {game}, shade: false}}]"
    dots = ink(studio, text).layers[0].strokes.points
    as_line = drafted(studio, text, Edit(path=["layers", 0, "mark"], value="line"))
    line = ink(studio, as_line["text"]).layers[0].strokes.points
    for these, those in [(line, dots), (dots, line)]:
        _, apart = shapely.STRtree(shapely.points(those)).query_nearest(
            shapely.points(these[::9]), return_distance=True
        )
        assert np.quantile(apart, 0.98) < 1.5
    assert as_line["warnings"] == []
    back = drafted(studio, as_line["text"], Edit(path=["layers", 0, "mark"], value="dots"))
    assert back["recipe"]["layers"][0]["chaos"]["shape"] == game


@pytest.mark.parametrize("game", few(["icon", "flame"]))
@pytest.mark.parametrize(
    ("path", "value"), [(["seed"], 5), (["layers", 0, "chaos", "symmetry"], 11)]
)
def test_a_sheet_from_its_svg_takes_another_seed_or_symmetry(studio, game, path, value):
    fresh = f"{SMALL}layers: [chaos: {{shape: {game}, points: 200, shade: false}}]"
    svg = studio.make_source(fresh).make_job().draw().encode("svg", [])
    text = studio.add_file("old.svg", svg)["text"]
    before = drafted(studio, text)
    assert ["seed"] in before["sheetPanel"]["main"]
    assert ["chaos", "symmetry"] in before["panels"][0]["main"]
    after = drafted(studio, text, Edit(path=path, value=value))
    systems = [
        drafting.draw_draft(studio.make_source(x["text"]))[0].composition.recipe.layers[0].chaos
        for x in (before, after)
    ]
    assert systems[0] != systems[1]


@pytest.mark.parametrize(
    ("layer", "has_seed"),
    [
        ("curve: 3", False),
        ("text: Hi", False),
        ("text: {template: 'No. {seed}'}", True),
        ("curve: {tone: noise, iterations: 6}", True),
        ("chaos: {points: 30}", True),
    ],
)
def test_the_seed_is_offered_where_it_changes_the_picture(studio, layer, has_seed):
    text = f"{SMALL}layers: [{layer}]"
    assert (["seed"] in drafted(studio, text)["sheetPanel"]["main"]) == has_seed
    seeds = ([Edit(path=["seed"], value=seed)] for seed in (1, 2))
    first, second = (
        points(drafting.edit_and_draw(studio.make_source(text), x, mend=True)[0]) for x in seeds
    )
    assert (first != second) == has_seed


def test_the_unwritten_pen_stays_when_another_is_added_and_layers_follow_a_rename(studio):
    sheet = drafted(studio, "layers: [curve: 2]")
    edits = [
        *(Edit(**x) for x in sheet["offers"][0]["addPen"]),
        Edit(path=["layers", 0, "pen"], value="pen2"),
        Edit(path=["pens", "pen2"], rename="red"),
    ]
    after = drafted(studio, sheet["text"], *edits)
    assert (after["pens"], after["offers"][0]["pens"]) == ([*sheet["pens"], "red"], ["red"])


@pytest.mark.exhaustive
def test_a_budget_says_when_it_loses_a_picture_and_its_fix_keeps_it(studio):
    studio.add_file("face.png", png(photograph("admiral")))
    text = "page: a6\nbudget: 2min\nlayers: [stipple: {image: face.png, points: 2000}]"
    lost, *_ = header(exporting.draw_plot(studio.make_source(text)))["warnings"]
    assert "the picture is lost" in lost["text"]
    assert lost["fixes"][0]["label"] == "Draw it as an engraving"
    mended = drafted(studio, text, *(Edit(**x) for x in lost["fixes"][0]["edits"]))
    sheet = studio.make_source(mended["text"]).make_job().draw()
    assert sheet.stats.seconds <= 120 and not any("lost" in x for x in sheet.warnings)
