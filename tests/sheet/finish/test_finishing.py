from itertools import pairwise

import numpy as np
import pytest
import shapely
from driver import line, svg
from helpers import groups, labels, length, svg_layers
from PIL import Image

import plotkit

PENS = {"red": "red", "blue": "blue"}
LAYERS = [
    {"name": "a", "curve": 3},
    {"name": "b", "curve": 4, "pen": "blue"},
    {"name": "c", "curve": 5},
]


def save(path="s.svg", pens=PENS, layers=LAYERS, **output):
    return plotkit.render({"pens": pens, "layers": layers, "output": output}).save(path)


def listed(layers):
    return [[stroke.tolist() for stroke in layer] for layer in layers]


def test_split_files_share_page_coordinates_and_marks(here):
    paths = save(split=True, registration=True, pause=True)
    assert [path.name for path in paths] == ["s.svg", "s-red.svg", "s-blue.svg"]
    assert labels("s.svg") == ["1 registration", "2 a", "!3 b", "!4 c"]
    assert labels("s-red.svg") == ["1 registration", "2 a", "3 c"]
    marks, a, b, c = listed(svg_layers("s.svg"))
    assert listed(svg_layers("s-red.svg")) == [marks, a, c]
    assert listed(svg_layers("s-blue.svg")) == [marks, b]
    assert {group.get("stroke") for group in groups("s-blue.svg")} == {"#0000ff"}
    assert (np.abs(np.concatenate(marks) - (105, 148.5)) > (90, 133.5)).all()


def test_a_pens_file_redraws_to_the_same_bytes(here):
    save(split=True)
    (again,) = plotkit.render("s-blue.svg").save("again.svg")
    assert again.read_bytes() == (here / "s-blue.svg").read_bytes()


def test_merging_makes_one_layer_for_each_pen(here):
    save(merge_pens=True)
    assert labels("s.svg") == ["1 red", "2 blue"]
    assert list(map(len, svg_layers("s.svg"))) == [2, 1]


def test_refills_cut_inside_a_stroke(here):
    save(pens={"p": {"refill": "1m"}}, layers=[{"curve": 7}])
    parts = svg_layers("s.svg")
    assert labels("s.svg") == [f"!{n} curve part {n}" for n in (1, 2, 3)]
    assert list(map(length, parts)) == pytest.approx([1000, 1000, 13.635197 * 180 - 2000], abs=0.05)
    assert max(map(length, parts)) <= 1000
    for (before,), (after,) in pairwise(parts):
        assert before[-1].tolist() == after[0].tolist()


def test_ink_counts_on_across_a_pens_layers(here):
    save("plain.svg")
    save(pens=PENS | {"red": {"color": "red", "refill": "1m"}})
    assert labels("s.svg") == ["!1 a", "2 b", "3 c part 1", "!4 c part 2"]
    a, b, c1, c2 = map(length, svg_layers("s.svg"))
    assert a + c1 == pytest.approx(1000, abs=0.01)
    assert [a, b, c1 + c2] == pytest.approx(list(map(length, svg_layers("plain.svg"))), abs=0.01)


def test_refills_keep_every_dot_whole(here):
    recipe = {"pens": {"p": {"refill": 10}}, "layers": [{"chaos": {"points": 500}}]}
    plotkit.render(recipe | {"optimize": {"fuse": False}}).save("s.svg")
    parts = svg_layers("s.svg")
    assert (len(parts), sum(map(len, parts))) == (3, 500)


def test_the_preview_mixes_inks_and_can_show_travel(here):
    pens = {"c": {"color": "cyan", "width": 9}, "y": {"color": "yellow", "width": 9}}
    layers = [{"curve": 0}, {"curve": 0, "pen": "y", "place": {"rotate": 90}}]
    save("a.png", pens, layers)
    save("b.png", pens, layers, png={"travel": True})
    plain, with_travel = (
        np.asarray(Image.open(name).convert("RGB")) for name in ("a.png", "b.png")
    )
    assert plain[len(plain) // 2, plain.shape[1] // 2].tolist() == [0, 255, 0]
    assert plain[:200, :200].min() == 255 > with_travel[:200, :200].min()


def test_refills_can_overlap_their_cuts(here):
    save(pens={"p": {"refill": "1m", "refill_overlap": 4}}, layers=[{"curve": 7}])
    parts = svg_layers("s.svg")
    assert max(map(length, parts)) <= 1000
    assert sum(map(length, parts)) == pytest.approx(13.635197 * 180 + 2 * 4, abs=0.05)
    for (before,), (after,) in pairwise(parts):
        line = shapely.LineString(before)
        assert line.length - line.project(shapely.Point(after[0])) == pytest.approx(4, abs=0.01)


@pytest.mark.parametrize("layer", [{"curve": 11}, {"chaos": {"points": 1000}}])
def test_a_refill_can_be_a_time(layer):
    whole = plotkit.render({"layers": [layer]}).stats
    stats = plotkit.render({"layers": [layer], "pens": {"p": {"refill": "2min"}}}).stats
    *full, last = (part.seconds for part in stats.layers)
    assert len(full) >= 3
    assert all(104 < seconds <= 120 for seconds in full)
    assert last <= 120
    assert stats.pen_down_mm == pytest.approx(whole.pen_down_mm, abs=0.02)


@pytest.mark.parametrize(
    ("pen", "cause"), [({"refill": "5s"}, "30 s"), ({"refill": 20, "refill_overlap": 15}, "half")]
)
def test_refills_that_get_nowhere(pen, cause):
    with pytest.raises(plotkit.InputError, match=cause):
        save(pens={"p": pen}, layers=[{"curve": 7}])


def test_registration_marks_move_off_another_programs_ink_or_are_refused(run, here):
    (here / "in.svg").write_text(svg(line(7)))
    assert run("optimize", "in.svg", "--registration", "-q").err == ""
    marks, ink = map(shapely.MultiLineString, svg_layers("in-optimized.svg"))
    assert marks.distance(ink) > 0.3
    (here / "in.svg").write_text(svg('<path d="M0 0L100 100"/>'))
    run("optimize", "in.svg", "--registration").refused("would fall on the drawing")
