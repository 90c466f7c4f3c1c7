import copy
import io
import re
from dataclasses import replace

import numpy as np
import pytest
import vpype

from plotkit import InputError
from plotkit.drawing import Drawing, Layer, Pen
from plotkit.geometry.strokes import Strokes
from plotkit.machines.hpgl import check_hpgl, fits_carousel, list_setup_notes, write_hpgl
from plotkit.recipe.schema.output import Hpgl
from plotkit.vpype_model import PX_PER_MM, to_document

A4, LETTER = (297, 210), (279.4, 215.9)
PEN = Pen("black", "#000000", 0.3)
CENTRED = """
[device.centred]
name = "centred"
plotter_unit_length = "0.025mm"
pen_count = 1
[[device.centred.paper]]
name = "a4"
paper_size = ["297mm", "210mm"]
origin_location = ["148.5mm", "105mm"]
y_axis_up = true
"""


def every_paper():
    """Each of vpype's devices with each of its sizes, and the first paper of that size."""
    found = {}
    for device, table in vpype.config_manager.config["device"].items():
        for paper in table["paper"]:
            sides = (vpype.convert_length(side) / PX_PER_MM for side in paper.get("paper_size", ()))
            if size := tuple(sorted(sides)):
                found.setdefault((device, size), paper)
    return [
        pytest.param(device, size[::turn], paper, id=f"{device}-{paper['name']}-{turn}")
        for (device, size), paper in found.items()
        for turn in (1, -1)
    ]


@pytest.fixture
def users_config(tmp_path, monkeypatch):
    """Write ~/.vpype.toml in a home of the test's own, and load it as vpype does at its start."""
    for variable in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(variable, str(tmp_path))
    monkeypatch.setattr(vpype.config_manager, "_config", copy.deepcopy(vpype.config_manager.config))

    def load(text):
        (tmp_path / ".vpype.toml").write_text(text)
        vpype.config_manager.load_config_file(str(tmp_path / ".vpype.toml"))

    return load


def sheet(size, *lines):
    return Drawing(size, (Layer("ink", PEN, Strokes.of(lines)),))


def cross(size, margin):
    """Two lines through the middle, which end this far from the paper's edges."""
    width, height = size
    level = [(margin, height / 2), (width - margin, height / 2)]
    upright = [(width / 2, margin), (width / 2, height - margin)]
    return sheet(size, level, upright)


def written(drawing, device):
    """The strokes' points in plotter units, and any refusal of them."""
    refusals = []
    try:
        check_hpgl(drawing, Hpgl(device=device), str)
    except InputError as refusal:
        refusals.append(str(refusal))
    text = write_hpgl(drawing, Hpgl(device=device)).decode()
    numbers = ",".join(map(",".join, re.findall(r"PU([-\d,]+);PD([-\d,]+);", text)))
    return np.array(numbers.split(","), dtype=int).reshape(-1, 2), refusals


def test_the_hp7550_has_forty_units_to_a_millimetre():
    points, warnings = written(sheet(A4, [(20, 100), (270, 100)]), "hp7550")
    assert (points.tolist(), warnings) == ([[320, 4240], [10_320, 4240]], [])
    assert vpype.config_manager.config["device"]["hp7550"]["plotter_unit_length"] != "0.025mm"


@pytest.mark.parametrize(("unit", "wanted"), [("0.05mm", 5000), ("0.02488mm", 10_048)])
def test_a_users_own_unit_stands(users_config, unit, wanted):
    users_config(f'[device.hp7550]\nplotter_unit_length = "{unit}"')
    points, _ = written(sheet(A4, [(20, 100), (270, 100)]), "hp7550")
    assert np.ptp(points[:, 0]) == wanted


@pytest.mark.parametrize(("device", "size", "paper"), every_paper())
@pytest.mark.parametrize("margin", [0, 12, 45])
def test_ink_is_refused_just_when_it_is_out_of_reach(device, size, paper, margin):
    points, refusals = written(cross(size, margin), device)
    low, high = np.transpose([paper["x_range"], paper["y_range"]])
    assert ((low <= points) & (points <= high)).all() == (not refusals)
    unit = 0.025 if device in ("hp7550", "dxy", "sketchmate") else 0.02488
    assert np.ptp(points, axis=0).sum() * unit == pytest.approx(sum(size) - 4 * margin, abs=0.06)


@pytest.mark.parametrize("device", ["hp7475a", "hp7440a", "artisan", "dmp_161", "sketchmate"])
@pytest.mark.parametrize("size", [A4, A4[::-1]])
def test_a_drawing_lies_where_vpype_puts_it(device, size):
    drawing, theirs = sheet(size, [(30, 40), (90, 50), (60, 170)], [(70, 70)]), io.StringIO()
    vpype.write_hpgl(
        theirs, to_document(drawing), "a4", size == A4, False, device, 9, absolute=True, quiet=True
    )
    assert write_hpgl(drawing, Hpgl(device=device, velocity=9)).decode() == theirs.getvalue()


@pytest.mark.parametrize("size", [LETTER, LETTER[::-1]])
def test_paper_of_any_size_takes_no_negative_coordinates(size):
    points, (refusal,) = written(cross(size, 8), "designmate")
    assert points.min() < 0
    assert "reach" in refusal
    assert written(cross(size, 26), "designmate")[1] == []


def test_an_origin_in_the_centre_allows_negative_coordinates(users_config):
    users_config(CENTRED)
    points, refusals = written(cross(A4, 0), "centred")
    assert (points.min(axis=0).tolist(), refusals) == ([-5940, -4200], [])
    assert written(cross(A4, -5), "centred")[1]


def test_a_faulty_device_is_refused_in_words(users_config):
    users_config(CENTRED.replace("pen_count = 1", ""))
    with pytest.raises(InputError, match=r"lacks 'pen_count'.*vpype\.toml"):
        list_setup_notes(Hpgl(device="centred"), A4)


def test_a_line_along_the_very_edge_is_drawn():
    points, warnings = written(sheet(A4[::-1], [(0, 0), (210, 0), (210, 297), (0, 297)]), "dxy")
    assert (len(points), warnings) == (4, [])


def test_setup_notes_are_single_lines():
    device_note, paper_note = list_setup_notes(Hpgl(device="dxy"), A4)
    assert device_note.startswith("This profile")
    assert "switches. Page edge" in device_note
    assert "landscape" in paper_note
    assert len(list_setup_notes(Hpgl(), A4)) == 1


@pytest.mark.parametrize(
    ("device", "size", "way_out"),
    [
        ("hp7475a", (190, 270), "--page a4 "),
        ("hp7475a", (214, 250), "--page letter "),
        ("hp7475a", (100, 425), "--page tabloid "),
        ("artisan", (300, 300), "--page a2 "),
        ("hp7440a", (297, 420), "all too small: a4"),
    ],
)
def test_a_refusal_names_the_paper_that_holds_the_sheet(device, size, way_out):
    with pytest.raises(InputError, match=way_out):
        list_setup_notes(Hpgl(device=device), size)


def test_layers_without_strokes_take_no_pen():
    inked = cross(A4, 40)
    pauses = [
        Layer("wait", Pen(f"pen {n}", "#ff0000", 0.3), Strokes.of([]), pause="asked")
        for n in range(7)
    ]
    paused = Drawing(A4, (*pauses, *inked.layers))
    assert fits_carousel(paused, Hpgl())
    assert write_hpgl(paused, Hpgl()) == write_hpgl(inked, Hpgl())
    assert b"PD" not in write_hpgl(Drawing(A4, tuple(pauses)), Hpgl())


@pytest.mark.parametrize(
    ("label", "pen", "is_refused"),
    [("!2", "red", False), ("!2", "black", True), ("2+D500", "red", True), ("2", "black", False)],
)
def test_the_carousel_stands_in_for_a_change_of_pen_and_no_other_stop(label, pen, is_refused):
    (first,) = cross(A4, 40).layers
    pause = "asked" if label.startswith("!") else None
    second = Layer("next", replace(PEN, name=pen), first.strokes, label, pause=pause)
    assert bool(written(Drawing(A4, (first, second)), "hp7475a")[1]) == is_refused
