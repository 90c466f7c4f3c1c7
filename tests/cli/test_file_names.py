"""File names as they are typed, and as disks take them, on Windows and macOS too."""

import os
import shutil
from pathlib import Path
from types import SimpleNamespace

import pytest
from driver import line, svg
from helpers import ROOT, few, svg_layers
from PIL import Image

import plotkit

PHOTO = "layers: [curve: {iterations: 5, image: %s}]\npage: 60x40mm"
SMALL = ("--page", "60x40mm")


def save_photo(path):
    Image.radial_gradient("L").resize((48, 32)).save(path)


@pytest.fixture
def home(tmp_path_factory, monkeypatch):
    """Outside the working folder, with a photo in it."""
    home = tmp_path_factory.mktemp("secret-name")
    for variable in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(variable, str(home))
    monkeypatch.setattr("plotkit.files.cache.find_folder", lambda: home / "cache")
    save_photo(home / "cat.jpg")
    return home


@pytest.mark.parametrize(
    ("command", "output"),
    [
        ("render logo.yaml", "logo.svg"),
        ("render logo.yaml -o logo.svg", "logo.svg"),
        ("render logo.yaml --split -o a.svg", "a-pen.svg"),
        ("render logo.yaml --set sweep.seed=1..2 -o ./", "logo_seed-2.svg"),
        ("resume Logo.svg --at 50% -o logo.svg", "logo.svg"),
    ],
)
def test_an_input_under_another_name_is_not_overwritten(run, here, command, output):
    (here / "Logo.svg").write_text(artwork := svg(line(10)))
    (here / "logo.yaml").write_text("layers: [svg: Logo.svg]")
    if not Path(output).exists():  # A second name for the file, as a Mac's disk gives it.
        os.link("Logo.svg", output)
    run(*command.split()).refused("this would", "-o")
    assert Path(output).read_text() == artwork


@pytest.mark.parametrize(
    "path", [r"C:\Users\me\cat.jpg", r"D:\temp\new.jpg", r"photos\cat.jpg", r"art\01.jpg"]
)
def test_backslashes_in_double_quotes_are_explained(run, here, path):
    (here / "r.yaml").write_text(PHOTO % f'"{path}"')
    run("render", "r.yaml").refused("r.yaml:1", "backslash", "single quotes")


@pytest.mark.parametrize("path", [r"'art\new.jpg'", r"art\new.jpg", r'"art\\new.jpg"'])
def test_backslashes_written_any_other_way_part_folders(run, here, path):
    (here / "art").mkdir()
    save_photo("art/new.jpg")
    (here / "r.yaml").write_text(PHOTO % path)
    assert run("render", "r.yaml").code == 0


def test_a_tilde_is_the_home_folder_in_recipes_and_their_bases(run, here, home):
    (home / "base.yaml").write_text(PHOTO % "~/cat.jpg")
    (here / "r.yaml").write_text("extends: ~/base.yaml")
    assert run("render", "r.yaml").code == 0


@pytest.mark.parametrize(
    "form",
    few(
        ["{home}/cat.jpg", "~/cat.jpg", "../{home.name}/cat.jpg"],
        "{home}/cat.jpg",
        "../{home.name}/cat.jpg",
    ),
)
def test_a_shared_svg_names_no_outer_folder_and_still_redraws(run, here, home, form):
    run("curve", "-n", 5, "--image", form.format(home=home), *SMALL, "-o", "a.svg")
    assert "secret" not in (first := Path("a.svg").read_text())
    assert '"image": "cat.jpg"' in first
    run("render", "a.svg", "-o", "b.svg")
    assert Path("b.svg").read_text() == first
    run("init", "a.svg")
    assert run("render", "a-copy.yaml").code == 0

    shutil.rmtree(home / "cache")  # As on someone else's machine.
    run("render", "a.svg", "-o", "c.svg").refused("needs 'cat.jpg'", "Copy")
    shutil.copy(home / "cat.jpg", here)
    run("render", "a.svg", "-o", "c.svg")
    assert Path("c.svg").read_text() == first


def test_two_outer_files_of_one_name_stay_apart(here, home):
    (home / "other").mkdir()
    shutil.copy(ROOT / "configs/astronaut.jpg", home / "other/cat.jpg")
    shutil.copy(ROOT / "configs/garden.ifs", home)
    entry = (home / "garden.ifs").read_text().split("{")[0].split()[-1]
    layers = [{"curve": {"iterations": 6, "image": path}} for path in home.rglob("cat.jpg")]
    layers.append({"chaos": {"ifs": f"{home}/garden.ifs:{entry}", "points": 9}})
    layers.append({"svg": str(home / "absent.svg"), "hidden": True})
    (first,) = plotkit.render({"layers": layers}).save("a.svg")
    assert "secret" not in first.read_text()
    again = plotkit.render(first)
    assert again.warnings == ()
    assert again.save("b.svg")[0].read_bytes() == first.read_bytes()


def test_wildcards_are_written_out_in_file_names_and_not_in_lettering(run, here, monkeypatch):
    monkeypatch.setattr("click.core.os", SimpleNamespace(**vars(os) | {"name": "nt"}))
    for name in ("a", "b"):
        (here / f"{name}.yaml").write_text("layers: [curve: 1]")
    run("curve", "--fill-text", "*", "-n", 6, "-o", "star.svg")
    assert '"text": ["*"]' in Path("star.svg").read_text()
    assert "Drew 2 of 2" in run("render", "*.yaml", "-j", 1).err
    assert run("stats", "st*.svg").code == 0
    run("render", "*.yml").refused("*.yml", "does not exist")


def test_a_tilde_is_the_home_folder_on_the_command_line(run, home):
    assert run("stipple", "~/cat.jpg", "-n", 9, *SMALL, "-o", "~/dots.svg").code == 0
    assert len(svg_layers(home / "dots.svg")[0]) == 9
    assert run("stats", "~/dots.svg").code == 0


@pytest.mark.parametrize(
    ("system", "quoted"), [("win32", '"my art.{}"'), ("darwin", "'my art.{}'")]
)
def test_a_suggested_command_is_quoted_for_the_shell(run, monkeypatch, system, quoted):
    monkeypatch.setattr("plotkit.files.names.sys", SimpleNamespace(platform=system))
    assert f"render {quoted.format('yaml')}" in run("init", "-o", "my art.yaml").err
    run("curve", "my art.jpg").refused(f"--image {quoted.format('jpg')}")


def test_a_wildcard_for_one_file_says_when_it_matches_several(run, here, home):
    for name in ("n1.jpg", "n2.jpg"):
        shutil.copy(home / "cat.jpg", name)
    run("stipple", "n?.jpg").refused("n?.jpg", "matches 2 files")


def test_a_photo_is_found_again_after_a_copy_of_it_was_used_and_deleted(run, here, home):
    photo = home / "cat.jpg"
    copy = Path(shutil.copy(photo, home / "copy.jpg"))
    assert run("stipple", photo, "-n", 100, *SMALL, "-o", "kept.svg").code == 0
    assert run("stipple", copy, "-n", 100, *SMALL, "-o", "copied.svg").code == 0
    copy.unlink()
    assert run("render", "kept.svg", "-o", "again.svg").code == 0
