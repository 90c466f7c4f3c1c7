"""A grid's cells, held to the same layers placed by hand."""

import shutil
from itertools import pairwise

import numpy as np
import pytest
import shapely
from helpers import ROOT, drawn, extent, labels, layers_of, length, svg_layers

import plotkit

PAGE = {"size": "222x150mm", "margin": 15}


def ink(strokes):
    return shapely.MultiLineString(strokes)


def test_cells_are_the_layer_placed_by_hand():
    grid = {"columns": 3, "gap": 6, "sweep": {"curve.iterations": "1..5"}}
    (strokes,) = drawn({"curve": 1, "grid": grid}, page=PAGE | {"size": "222x156mm"})
    corners = [(0, 0), (66, 0), (132, 0), (33, 66), (99, 66)]
    by_hand = drawn(
        *(
            {"curve": n, "place": {"x": x, "y": y, "width": 60, "height": 60}}
            for n, (x, y) in enumerate(corners, 1)
        ),
        page=PAGE | {"size": "222x156mm"},
    )
    assert ink(strokes).hausdorff_distance(ink([x for (x,) in by_hand])) < 0.002


def test_a_cell_with_a_seed_is_the_picture_of_that_seed():
    layer, sheet = {"chaos": {"points": 200}}, {"optimize": {"fuse": False}, "page": PAGE}
    (strokes,) = drawn(layer | {"grid": {"sweep": "seed=3,8", "gap": 0}}, **sheet)
    (alone,) = drawn(layer | {"place": {"x": 96}}, seed=8, **sheet)
    assert ink([x for x in strokes if x[0, 0] > 111]).hausdorff_distance(ink(alone)) < 0.002


def test_each_pen_draws_the_sheet_in_one_go(here):
    grid = {"sweep": {"iterations": [[2, 4], [3, 5], [4, 6]]}, "caption": "auto"}
    layer = {"curve": {}, "pen": ["a", "b"], "grid": grid, "border": {"pen": "b"}}
    plot = plotkit.render({"pens": {"a": "red", "b": "blue"}, "layers": [layer]})
    colors = [str(x.metadata["vp_color"]) for x in plot.document.layers.values()]
    assert sum(a != b for a, b in pairwise(colors)) == 1
    (first,) = plot.save("a.svg")
    assert plotkit.render(first).save("b.svg")[0].read_bytes() == first.read_bytes()


def test_captions_are_their_words_under_their_cells():
    grid = {"sweep": "ratio=0.5,0.6", "caption": "{index}/{count}: {ratio}", "caption_size": 4}
    dots, words = drawn({"chaos": {"points": 500}, "grid": grid}, page=PAGE)
    assert extent(words)[1] > extent(dots)[3]
    for is_left, text in ((True, "1/2: 0.5"), (False, "2/2: 0.6")):
        own = [x for x in words if (x[0, 0] < 111) == is_left]
        assert length(own) == pytest.approx(
            length(drawn({"text": {"lines": text, "size": 4}})[0]), rel=0.01
        )


def test_two_keys_make_rows_and_columns_and_a_clip_is_each_cells_own():
    layer = {"curve": 9, "clip": "circle", "grid": "round=0,1; shape=square,hexagon,octagon"}
    (strokes,) = drawn(layer, page=PAGE)
    discs = [
        shapely.Point(111 + 63 * x, 75 + 31.5 * y).buffer(28.6) for x in (-1, 0, 1) for y in (-1, 1)
    ]
    assert shapely.union_all(discs).contains(ink(strokes))
    assert all(disc.intersects(ink(strokes)) for disc in discs)


def test_swept_photos_are_found_again_and_give_no_folder_away(here):
    (here / "client").mkdir()
    for name in ("cat", "coffee"):
        shutil.copy(ROOT / f"configs/{name}.jpg", here / "client")
    photos = [here / "client/cat.jpg", here / "client/coffee.jpg"]
    grid = {"sweep": {"image": photos}, "caption": "auto"}
    layer = {"stipple": {"points": 300, "levels": "auto"}, "grid": grid}
    (first,) = plotkit.render({"page": "a6", "layers": [layer]}).save("a.svg")
    assert "client" not in first.read_text()
    assert plotkit.render(first).save("b.svg")[0].read_bytes() == first.read_bytes()


def test_a_budget_thins_the_cells_but_not_what_they_vary():
    layer = {"chaos": {"points": 3000}, "grid": "seed=1..4"}
    plot = plotkit.render({"budget": "10min", "layers": [layer]})
    assert plot.stats.seconds <= 600 and plot.recipe.layers[0].chaos.points < 3000
    with pytest.raises(plotkit.InputError, match="cannot be met"):
        plotkit.render({"budget": "1min", "layers": [{"curve": 1, "grid": "iterations=8..11"}]})


def test_a_grid_clears_what_is_below_and_is_cut_into_tiles(here):
    top = {"name": "top", "curve": 2, "grid": "weight=1,2", "knockout": 1}
    sheet = {"page": "a5", "layers": [{"curve": 9}, top]}
    below, *above = layers_of(plotkit.render(sheet).document)
    assert [ink(below).distance(ink(x)) for x in above] == pytest.approx([1.3] * 2, abs=0.05)
    files = plotkit.render(sheet | {"output": {"tile": "a6"}}).save("a.svg")
    assert len(files) > 2 and all(labels(x) for x in files if x.suffix == ".svg")


def test_a_grid_turns_as_a_whole():
    layer = {"curve": 1, "grid": {"sweep": "iterations=2,4", "columns": 2}}
    (level,), (turned,) = (drawn(layer | {"place": {"rotate": x}}) for x in (0, 90))
    expected = shapely.transform(
        ink(level), lambda xy: (xy - (105, 148.5))[:, ::-1] * (-1, 1) + np.array((105, 148.5))
    )
    assert ink(turned).hausdorff_distance(expected) < 0.005


@pytest.mark.parametrize(
    ("grid", "cause"),
    [
        ({"columns": 2}, "needs a `sweep`"),
        ({"sweep": "iterations=1..6", "gap": 150}, "no room for 6 cells"),
        ("iterations=1,40", "with iterations 40: .*out of range"),
        ("iteration=1..3", "Did you mean 'iterations'"),
        ("1..6", "Give a key and values"),
        ("seed=1..30; round=0..1 step 0.05", "over the limit of 400"),
        ("seed=random", "must be numbers"),
        ("place.x=1,2", "cannot vary"),
        ("pen=red", "no pen 'red'"),
        ({"sweep": "round=0,1", "caption": "{rond}"}, "Did you mean 'round'"),
    ],
)
def test_nonsense_gets_one_message(grid, cause):
    with pytest.raises(plotkit.InputError, match=cause):
        drawn({"curve": 3, "grid": grid})


def test_other_keys_may_depend_on_what_the_grid_gives(here):
    stacks = {"sweep": {"iterations": [[6, 2], [7, 3]]}}
    assert len(drawn({"curve": {"gap": 1}, "weight": [0.3, 1], "grid": stacks}, page="a6")) == 4
    logo = str(ROOT / "tests/frozen/v1/logo.svg")
    grid = {"sweep": {"fill": [logo, "circle", shapely.box(0, 0, 2, 1)]}}
    assert drawn({"curve": 8, "grid": grid}, page="a6")
    grid = {"sweep": {"clip": [{"file": logo}, "circle"]}, "caption": "auto", "caption_size": 3}
    (first,) = plotkit.render({"layers": [{"curve": 8, "grid": grid}]}).save("a.svg")
    assert plotkit.render(first).save("b.svg")[0].read_bytes() == first.read_bytes()
    words = (drawn({"text": {"lines": x, "size": 3}})[0] for x in ("logo", "circle"))
    assert length(svg_layers(first)[1]) == pytest.approx(sum(map(length, words)), rel=0.01)
