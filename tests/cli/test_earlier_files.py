"""Doing a thing twice loses nothing, leaves nothing stale to plot, and gives no folder away."""

import json
import shutil
from hashlib import sha256

import pytest
from helpers import ROOT, few
from PIL import Image

SMALL = ("--page", "40x40mm", "--pen-width", 1)
CARDS = "page: 85x55mm\nlayers: [text: {template: '{guest}'}]\nsweep: {rows: guests.csv}\n"


def names(folder, pattern="*.svg"):
    return sorted(path.name for path in folder.glob(pattern))


def photo_of(svg):
    """The photo whose checksum the SVG records."""
    photos = svg.parent.rglob("*.png")
    (found,) = (x for x in photos if sha256(x.read_bytes()).hexdigest() in svg.read_text())
    return found.relative_to(svg.parent).as_posix()


@pytest.fixture
def photos(here):
    (here / "other").mkdir()
    Image.linear_gradient("L").resize((32, 32)).save("cat.png")
    Image.radial_gradient("L").resize((32, 32)).save("cup.png")
    Image.linear_gradient("L").resize((32, 32)).rotate(90).save("other/cat.png")


@pytest.mark.exhaustive
def test_each_photo_names_its_drawing(run, here, photos):
    for name in ("cat.png", "cup.png", "other/cat.png", "cat.png", "other/cat.png"):
        assert run("photo", name, *SMALL).code == 0
    drawn = {name: photo_of(here / name) for name in names(here)}
    assert drawn == {"cat.svg": "cat.png", "cup.svg": "cup.png", "cat-2.svg": "other/cat.png"}


def test_another_style_or_picture_is_not_written_over_the_last(run, here, photos):
    run("photo", "cat.png", *SMALL)
    run("photo", "cat.png", "--style", "line", *SMALL)
    run("stipple", "cat.png", "-n", 30, *SMALL)
    assert "Wrote stipple-2.svg" in run("stipple", "cup.png", "-n", 30, *SMALL).err
    assert names(here) == ["cat-2.svg", "cat.svg", "stipple-2.svg", "stipple.svg"]


@pytest.mark.parametrize("theirs", ["art.svg", "art.png"])
def test_a_made_up_name_spares_the_users_own_picture(run, here, theirs):
    (here / theirs).write_text("Drawn by hand.")
    (here / "art.yaml").write_text("page: a7\nlayers: [curve: 1]\noutput: [svg, png]")
    for _ in range(2):
        assert run("render", "art.yaml").code == 0
    assert (here / theirs).read_text() == "Drawn by hand."
    assert names(here, "art-*") == ["art-2.png", "art-2.svg"]


@pytest.mark.parametrize("format", few(["png", "gcode"], "gcode"))
def test_files_without_a_recipe_are_told_apart_too(run, here, photos, format):
    for name in ("cat.png", "other/cat.png", "cat.png"):
        run("photo", name, *SMALL, "--set", f"output.formats={format}", "-o", "out/")
    assert names(here / "out", "*") == [f"cat-2.{format}", f"cat.{format}"]


def test_a_shared_logo_or_name_does_not_make_two_pictures_one(run, here, photos):
    (here / "logo.svg").write_bytes((ROOT / "tests/frozen/v1/logo.svg").read_bytes())
    for name in ("cat.png", "cup.png"):
        run("curve", "--image", name, "--fill", "logo.svg", "-n", 6)
    run("photo", "cat.png", *SMALL)
    (here / "cat.yaml").write_text("layers: [curve: 1]")
    run("render", "cat.yaml")
    assert names(here, "c*.svg") == ["cat-2.svg", "cat.svg", "curve-2.svg", "curve.svg"]
    (here / "other/logo.svg").write_bytes((here / "curve.svg").read_bytes())
    for name in ("logo.svg", "other/logo.svg", "logo.svg"):
        run("optimize", name, "-o", "out/")
    assert names(here / "out") == ["logo-optimized-2.svg", "logo-optimized.svg"]


def test_a_pens_old_machine_code_is_moved_aside_and_nobody_elses(run, here):
    (here / "a-tile-01.gcode").write_text("Theirs.")
    for colors in ("red,blue", "red,green"):
        run("curve", "-n", "1,2", "--color", colors, "--split", "-o", "a.gcode")
    assert names(here, "a-*") == ["a-green.gcode", "a-red.gcode", "a-tile-01.gcode"]


def test_a_hidden_layers_words_are_in_no_name_or_report(run, here):
    (here / "guests.csv").write_text("Diet,Guest\nSecret,Ada\n")
    (here / "a.yaml").write_text(
        "layers:\n- text: {template: '{guest}'}\n- {hidden: yes, text: {template: '{diet}'}}\n"
        "- {hidden: yes, name: note, text: x}\n"
        "sweep: {rows: guests.csv, layers.note.text.lines: [Secret A, Secret B]}"
    )
    assert run("render", "a.yaml", "-j", 1).code == 0
    assert names(here / "out") == ["a_1-Ada_1.svg", "a_1-Ada_2.svg"]
    assert not [x for x in here.glob("out/**/*.*") if x.is_file() and b"Secret" in x.read_bytes()]


def test_a_copied_folder_loses_its_old_cards_too(run, here):
    (here / "cards.yaml").write_text(CARDS)
    (here / "guests.csv").write_text("Guest\nAda\nBen\n")
    run("render", "cards.yaml", "-j", 1)
    shutil.rmtree("out/.plotkit")
    (here / "guests.csv").write_text("Guest\nBen\n")
    run("render", "cards.yaml", "-j", 1)
    assert names(here / "out") == ["cards_1-Ben.svg"]


@pytest.mark.parametrize("again", [[], ["--force"], ["--gang", "a5"]])
def test_a_folder_shows_the_latest_edition_alone(run, here, again):
    (here / "cards.yaml").write_text(CARDS)
    (here / "guests.csv").write_text("Guest\nAda\nBen\nCy\n")
    run("render", "cards.yaml", "-o", "out/", "-j", 1)
    old = {path.name: path.read_bytes() for path in (here / "out").glob("*.svg")}
    (here / "out/cards_9-Zed.svg").write_text("Theirs.")
    (here / "guests.csv").write_text("Guest\nAda\nCy\n")
    result = run("render", "cards.yaml", "-o", "out/", "-j", 1, *again)
    sheets = json.loads((here / "out/manifest.json").read_text())["sheets"]
    listed = [name for sheet in sheets for name in sheet["files"]]
    assert names(here / "out") == sorted([*listed, "cards_9-Zed.svg"])
    assert len(names(here / "out/thumbnails", "*")) == len(sheets)
    assert result.err.count("Moved") == 1
    for name in old.keys() - listed:
        assert (here / "out/.plotkit/earlier/1" / name).read_bytes() == old[name]


def test_an_edition_keeps_what_was_changed_by_hand(run, here):
    (here / "cards.yaml").write_text(CARDS)
    (here / "guests.csv").write_text("Guest\nAda\nBen\n")
    run("render", "cards.yaml", "-j", 1)
    for name in names(here / "out"):
        (here / "out" / name).write_text("<svg>Retouched.</svg>")
    (here / "guests.csv").write_text("Guest\nAda\n")
    assert run("render", "cards.yaml", "-j", 1).code == 0
    assert (here / "out/cards_2-Ben.svg").read_text() == "<svg>Retouched.</svg>"
    assert (here / "out/.plotkit/earlier/1/cards_1-Ada.svg").read_text() == "<svg>Retouched.</svg>"
    (here / "guests.csv").write_text("Guest\nEve\n")
    (here / "out/cards_1-Eve.svg").write_text("Theirs.")
    run("render", "cards.yaml").refused("cards_1-Eve.svg", "not made by plotkit")


def test_old_tiles_and_pens_files_are_moved_aside(run, here):
    poster = ("curve", "-n", "2,3", "--tile", "a5", "--split", "-o", "poster.svg")
    run(*poster, "--page", "a3", "--color", "red,blue")
    run("curve", "-o", "poster-study.svg")
    (here / "poster-tile-04-notes.svg").write_text("Theirs.")
    written = run(*poster, "--page", "a4", "--color", "red,green").err
    theirs = {"poster-study.svg", "poster-tile-04-notes.svg"}
    assert {name for name in names(here) if f"Wrote {name}" not in written} == theirs
    assert "poster-tile-01-blue.svg" in names(here / ".plotkit/earlier/1")


@pytest.mark.parametrize("pattern", few([None, "{index}-{image}-{scan}"], "{index}-{image}-{scan}"))
def test_a_clients_folder_is_in_nothing_that_an_edition_writes(run, here, pattern):
    client = here / "Confidential Client"
    client.mkdir()
    Image.linear_gradient("L").save(client / "me.png")
    Image.new("L", (9, 9), 255).save(client / "blank.png")
    rows = [f"{client / name},C:\\Confidential\\scan.tif" for name in ("me.png", "blank.png")]
    (client / "list.csv").write_text("\n".join(["layers.0.engrave.image,scan", *rows]))
    recipe = {
        "page": {"size": "30x30mm", "margin": 2},
        "layers": [{"engrave": "me.png"}, {"text": {"template": "{index}"}}],
        "sweep": {"rows": "list.csv"},
        "output": {"name": pattern},
    }
    (client / "job.yaml").write_text(json.dumps(recipe))
    assert run("render", client / "job.yaml", "-o", "out/", "-j", 1).code == 1
    drawn, failed = json.loads((here / "out/manifest.json").read_text())["sheets"]
    assert (drawn["values"]["layers.0.engrave.image"], drawn["recipe"]) == ("me.png", "job.yaml")
    assert failed["error"].startswith("job.yaml:1")
    for path in (here / "out").rglob("*"):
        assert "confidential" not in path.name.lower()
        assert path.is_dir() or b"confidential" not in path.read_bytes().lower()
