"""Posters, read back from their files."""

import json
import re

import driver
import numpy as np
import pytest
import shapely
from driver import layer, line, svg
from helpers import extent, few, labels, length, svg_layers
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image
from scipy.spatial import KDTree

import plotkit
from plotkit.geometry.cutting import clip_to_band
from plotkit.geometry.strokes import Strokes

# The curve and the game reach nearly across 390 mm: three windows of 190 mm and two of 277.
POSTER = {"page": "a2", "optimize": {"fuse": False}}


@pytest.fixture(autouse=True)
def small_plan(monkeypatch):
    """Painting the plan at its full size would take most of each test's time."""
    monkeypatch.setattr("plotkit.sheet.export._PLAN_PIXELS", 100)


def tiles(layers, tile="a4", path="p.svg", keys=POSTER, **output):
    plot = plotkit.render({"layers": layers, "output": {"tile": tile, **output}, **keys})
    return [path for path in plot.save(path) if "-tile-" in path.name]


def assembled(paths, columns, pitch):
    """Each tile's picture, moved to its place, with the top left of the first at the origin."""
    return [
        stroke + np.multiply(pitch, divmod(index, columns)[::-1])
        for index, path in enumerate(paths)
        for stroke in svg_layers(path)[0]
    ]


def at_origin(strokes):
    corner = extent(strokes)[:2]
    return [stroke - corner for stroke in strokes]


def test_the_tiles_put_together_hold_every_dot_once(here):
    paths = tiles([{"chaos": {"shape": "carpet", "points": 3000}}])
    whole, parts = svg_layers("p.svg")[0], assembled(paths, 3, (190, 277))
    assert (len(paths), len(parts)) == (6, 3000)
    a, b = (np.mean(at_origin(strokes), axis=1) for strokes in (whole, parts))
    assert max(KDTree(a).query(b)[0].max(), KDTree(b).query(a)[0].max()) < 0.003


def test_the_tiles_put_together_are_the_whole_line(here):
    paths = tiles([{"curve": 9}])
    whole, parts = svg_layers("p.svg")[0], assembled(paths, 3, (190, 277))
    assert length(parts) == pytest.approx(length(whole), abs=0.1)
    a, b = (shapely.MultiLineString(at_origin(strokes)) for strokes in (whole, parts))
    assert shapely.hausdorff_distance(a, b) < 0.003


def test_an_overlap_is_on_both_tiles(here):
    paths = tiles([{"curve": 9}], {"size": "a4", "overlap": 20})
    first, second = (shapely.MultiLineString(svg_layers(path)[0]) for path in paths[:2])
    right = shapely.clip_by_rect(first, 180, 0, 200, 297)
    left = shapely.affinity.translate(shapely.clip_by_rect(second, 10, 0, 30, 297), 170)
    assert right.length > 100
    assert shapely.hausdorff_distance(left, right) < 0.003


def test_marks_and_label_lie_in_the_border_and_the_picture_does_not(here):
    window, reach = shapely.box(12, 12, 198, 285), shapely.box(6, 6, 204, 291)
    for path in tiles([{"curve": 9}], {"size": "a4", "border": 12}):
        picture, marks = map(shapely.MultiLineString, svg_layers(path))
        assert window.buffer(0.001).contains(picture)
        assert (reach - window.buffer(1)).contains(marks)


def test_the_plan_is_large_enough_to_read(tmp_path, monkeypatch):
    monkeypatch.undo()
    tiles([{"curve": 3}], path=tmp_path / "p.svg")
    assert max(Image.open(tmp_path / "p-plan.png").size) == pytest.approx(1600, abs=1)


@pytest.mark.parametrize(
    ("page", "layers", "count", "size"),
    [
        ("a3", [{"curve": 7}], 2, "210mm"),  # The ink counts, not the paper.
        ("580x220mm", [{"curve": {"shape": "rectangle"}}], 2, "297mm"),
        ("a5", [{"curve": 7}], 1, "210mm"),
        # Two corners, with nothing between.
        (
            "a1",
            [{"curve": 3, "place": {"x": x, "y": x, "width": 9, "height": 9}} for x in (0, 550)],
            2,
            "210mm",
        ),
    ],
)
def test_it_takes_the_fewest_pages(here, page, layers, count, size):
    paths = tiles(layers, keys={"page": page})
    assert len(paths) == count
    assert f'width="{size}"' in paths[0].read_text()


def test_pages_lie_as_the_plotter_needs_them(here):
    recipe = {"page": "a3", "layers": [{"curve": 7}], "output": {"tile": "a4"}}
    plot = plotkit.render(recipe | {"plotter": "saxi"})
    plot.save("turned.svg")
    plotkit.render(recipe).save("p.svg")
    assert plot.warnings == ()
    turned, upright = (np.concatenate(svg_layers(f"{n}-tile-01.svg")[0]) for n in ("turned", "p"))
    expected = np.column_stack([upright[:, 1], 210 - upright[:, 0]])
    assert shapely.hausdorff_distance(*map(shapely.multipoints, (turned, expected))) < 0.003


def test_a_tile_and_one_pens_part_of_it_redraw_themselves(here):
    keys = POSTER | {"pens": {"a": "red", "b": {"color": "blue", "refill": "300mm"}}}
    tiles([{"curve": "5,6", "pen": ["a", "b"]}], keys=keys, split=True, registration=True)
    assert labels("p-tile-02-b.svg")[:2] == ["1 registration", "!2 curve 6 part 1"]
    for name in ("p-tile-02.svg", "p-tile-02-b.svg"):
        again = plotkit.render(name).save("again.svg")[0]
        assert again.read_bytes() == (here / name).read_bytes()


@pytest.mark.parametrize("format", ["hpgl", "gcode"])
def test_machine_code_is_written_for_the_tiles_alone(run, here, format):
    result = run("curve", "--page", "a1", "--tile", "a4", "--tile-border", 30, "-o", f"p.{format}")
    assert result.code == 0
    assert "Warning" not in result.err
    assert not (here / f"p.{format}").exists()
    assert len(list(here.glob(f"p-tile-*.{format}"))) == 12


def test_a_batch_counts_the_time_of_all_tiles(run, here):
    (here / "r.yaml").write_text("{page: a3, layers: [curve: 6], sweep: {seed: [1, 2]}}")
    assert run("render", "r.yaml", "--tile", "a4", "-j", 1).code == 0
    sheet = json.loads((here / "out/manifest.json").read_text())["sheets"][0]
    own = [name for name in sheet["files"] if "-tile-" in name]
    seconds = [json.loads(run("stats", f"out/{name}", "--json").out)["seconds"] for name in own]
    assert sheet["stats"]["seconds"] == pytest.approx(sum(seconds), abs=0.1)


def test_another_programs_poster_keeps_its_layer_numbers(run, here):
    lines = layer("1 a", line(20, length=350)), layer("!5 b", line(30, "#ff0000", length=350))
    (here / "d.svg").write_text(svg(*lines, size=(400, 100)))
    assert run("optimize", "d.svg", "--tile", "a4", "-o", "p.svg").code == 0
    for number in (1, 2):
        ink = driver.ink_by_number(f"p-tile-0{number}.svg")
        assert (ink[1], ink[5]) == (175, 175)
        assert driver.stops(f"p-tile-0{number}.svg") == [("pause", 5)]


@pytest.mark.parametrize(
    ("plotter", "paper"), few([("axidraw-v3", "a4"), ("axidraw-minikit", "a6")])
)
def test_the_warning_about_the_bed_names_tiles_that_fit(run, plotter, paper):
    curve = ("curve", "--page", "a2", "--plotter", plotter, "-q")
    assert f"--tile {paper}" in run(*curve).err
    assert run(*curve, "--tile", paper).err == ""


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--page 5x5m --tile a6", ("tiles", "limit")),
        ("--tile a6 --tile-border 60", ("--tile-border", "no room")),
        ("--tile a6 --tile-overlap 60", ("--tile-overlap", "half")),
        ("--tile a6 --gang a3", ("Keep one",)),
        ("--tile a6 -o -", ("one file",)),
    ],
)
def test_refusals(run, here, flags, words):
    run("curve", *flags.split()).refused(*words)
    assert not list(here.iterdir())


POINT = st.tuples(st.integers(0, 6), st.integers(0, 6))


@given(st.lists(st.lists(POINT, min_size=1, max_size=5, unique=True), min_size=1, max_size=6))
def test_bands_share_out_even_what_lies_on_their_edges(lines):
    strokes = Strokes.of(lines)
    bands = [clip_to_band(strokes, 0, low, low + 2) for low in (0, 2, 4, 6)]
    assert sum(part.steps.sum() for part in bands) == pytest.approx(strokes.steps.sum())
    assert sum((part.sizes == 1).sum() for part in bands) == (strokes.sizes == 1).sum()


@pytest.mark.parametrize("device", few(["hp7475a", "hp7550"]))
@pytest.mark.parametrize(
    "flags",
    few(
        ["--page a2 --tile a4", "--page a2 --tile a4 --registration", "--registration"],
        "--page a2 --tile a4 --registration",
        "--registration",
    ),
)
def test_hpgls_advice_brings_all_the_marks_within_reach(run, device, flags):
    command = ("curve", *flags.split(), "--device", device, "-o", "p.hpgl")
    (advice,) = re.findall(r"cut off\. Use (--[\w-]+) (\d+)\.", run(*command).err)
    result = run(*command, *advice)
    assert result.code == 0
    assert "cut off" not in result.err
