"""Finding sitters with the real model. The places of their faces are model-labelled."""

import io
from pathlib import Path

import numpy as np
import pytest
from helpers import ROOT
from PIL import ExifTags, Image

from plotkit.draw.sitters import finding, looks
from plotkit.draw.sitters.finding import survey_photo
from plotkit.draw.sitters.looks import find_faces, take_look
from plotkit.draw.sitters.people import choose_cast, find_owners, select_cast
from plotkit.draw.sitters.survey import WHOLE
from plotkit.recipe.schema.portrait import read_touch

# These are places in a photo of the astronaut beside the admiral, in percentages across and down.
PLACES = {
    "astronaut": (25, 36),
    "suit": (25, 85),
    "admiral": (76, 40),
    "coat": (86, 80),
    "hat": (76, 14),
    "wall": (97, 20),
}
EVERYONE = set(PLACES) - {"wall"}


def open_example(name):
    return Image.open(ROOT / f"configs/{name}.jpg")


def encode(image, **options):
    image.save(file := io.BytesIO(), "PNG", **options)
    return file.getvalue()


@pytest.fixture(scope="module")
def pair():
    image = Image.new("RGB", (600, 340))
    for left, name in ((0, "astronaut"), (300, "admiral")):
        image.paste(open_example(name).resize((300, 340)), (left, 0))
    return encode(image)


@pytest.fixture(scope="module")
def look(pair):
    return take_look(pair, "pair.png", WHOLE)


@pytest.mark.parametrize(
    ("clicks", "gone"),
    [
        ("", ""),
        ("remove admiral", "admiral coat hat"),
        ("remove coat", "admiral coat hat"),
        ("remove admiral, remove admiral", "admiral coat hat"),
        ("remove admiral, add coat", ""),
        ("remove admiral, remove suit", "admiral coat hat suit"),
        ("remove hat", "hat"),
        ("remove hat, remove hat, add hat", ""),
        ("add wall", "wall"),
        ("add wall, add wall, remove wall", ""),
    ],
)
def test_a_click_takes_a_person_or_a_part(look, clicks, gone):
    words = (click.split() for click in clicks.split(",") if click)
    touches = [read_touch("{} {} {}".format(verb, *PLACES[name])) for verb, name in words]
    faces = find_faces(look)
    owners = find_owners(look, faces)
    is_kept = select_cast(look, owners, choose_cast(look, faces, owners, touches, 600))
    kept = {name for name, xy in PLACES.items() if is_kept[look.find_patch(*np.divide(xy, 100))]}
    assert kept == EVERYONE ^ set(gone.split())


@pytest.mark.usefixtures("look")
def test_a_photo_is_seen_once_and_surveyed_once(pair, monkeypatch):
    monkeypatch.delattr(looks, "describe_patches")
    survey = survey_photo(pair, "pair.png")
    places = np.array(sorted(face[:2] for face in survey.faces)) * 100
    assert places == pytest.approx(np.array([PLACES["astronaut"], PLACES["admiral"]]), abs=4)
    assert not any(face.is_animal for face in survey.faces)
    monkeypatch.delattr(finding, "take_look")
    assert survey_photo(pair, "a copy.png").to_text() == survey.to_text()


@pytest.mark.exhaustive
def test_a_cat_is_a_pet_and_a_cup_or_a_distant_figure_is_nobody():
    (face,) = survey_photo(encode(open_example("cat")), "cat.png").faces
    assert face.is_animal
    scene = open_example("coffee").resize((900, 600))
    assert not survey_photo(encode(scene), "cup.png").maps
    scene.paste(open_example("astronaut").resize((60, 68)), (50, 50))
    assert not survey_photo(encode(scene), "far.png").maps


@pytest.mark.exhaustive
def test_a_grey_panorama_that_is_stored_sideways_is_read_upright():
    scene = Image.new("L", (1500, 340), 150)
    scene.paste(open_example("admiral").resize((300, 340)), (1000, 0))
    exif = Image.Exif()
    exif[ExifTags.Base.Orientation] = 6
    survey = survey_photo(encode(scene.rotate(90, expand=True), exif=exif), "wide.png")
    (face,) = survey.faces
    assert (face.x * 1500, face.y * 340) == pytest.approx((1155, 135), abs=15)


@pytest.mark.exhaustive
@pytest.mark.parametrize(
    "change", ["", "--pen-width 0.5", "--set layers.0.engrave.crop=10%,0%,80%,60%"]
)
@pytest.mark.parametrize("flags", ["", "--background fade"])
def test_a_stored_sheet_redraws_with_no_model_and_no_cache(run, here, monkeypatch, flags, change):
    Path("me.jpg").write_bytes((ROOT / "configs/astronaut.jpg").read_bytes())
    assert run("photo", "me.jpg", "--page", "50x60mm", *flags.split()).code == 0
    assert run("render", "me.svg", "-o", "with.svg", *change.split()).code == 0
    survey_photo.cache_clear()
    for variable in ("PLOTKIT_MODEL_DIR", "PLOTKIT_CACHE_DIR"):
        monkeypatch.setenv(variable, str(here / "empty"))
    result = run("render", "me.svg", "-o", "without.svg", *change.split())
    assert (result.code, "model" in result.err) == (0, False)
    assert Path("without.svg").read_bytes() == Path("with.svg" if change else "me.svg").read_bytes()


def test_a_misread_patch_in_a_hat_is_mended_and_a_gap_of_another_colour_stays():
    figure, colors = np.ones((9, 16)), np.zeros((9, 16, 3))
    figure[4, 3:5] = figure[4, 11:13] = 0
    colors[4, 11:13] = 0.6
    assert np.argwhere(looks._mend_strays(figure, colors) < 0.5).tolist() == [[4, 11], [4, 12]]
