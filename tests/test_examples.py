"""Every example works on A6, A4 and A3, upright or not, with nothing changed but the paper."""

from dataclasses import replace
from functools import cache
from itertools import cycle, product

import numpy as np
import pytest
import shapely
from helpers import ROOT, few, labels, svg_layers

from plotkit.draw.layers import plan_layer
from plotkit.drawing import Layer
from plotkit.geometry.strokes import Strokes, find_bounds
from plotkit.preview.editing.source import check_job_size
from plotkit.recipe.examples import find_example, list_examples
from plotkit.recipe.loading import load_one_recipe
from plotkit.recipe.sweep import read_sweep
from plotkit.sheet.job import Job

PAPERS = list(product(("a6", "a4", "a3"), (False, True)))
# `make test` tries each example on one paper, and the examples take the papers in turn.
QUICK_CASES = [(name, *paper) for name, paper in zip(list_examples(), cycle(PAPERS))]
OFF_THE_GALLERY = ("clouds", "coffee", "freckles", "lattice", "marker", "oak")


def on_every_paper(*names):
    cases = [(name, *paper) for name in names for paper in PAPERS]
    return pytest.mark.parametrize(("name", "size", "landscape"), few(cases, *QUICK_CASES))


def is_slow(spec):
    if spec.chaos:
        return spec.chaos.is_shaded or spec.chaos.engrave
    return bool(spec.unbroken or getattr(spec.drawn, "image", None))


def thinned(spec, context):
    """Plan a layer with few shaded dots, and with a broad pen wherever the ink follows a tone."""
    if spec.chaos and spec.chaos.is_shaded and not spec.chaos.engrave:
        spec = spec.model_copy(update={"chaos": spec.chaos.model_copy(update={"points": 2000})})
    if getattr(spec.drawn, "follows_tone", False):
        factor = 3 if spec.drawn.image else min(context.page.dimensions) / 105
        pens = {name: replace(x, width=x.width * factor) for name, x in context.palette.items()}
        context = replace(context, palette=pens, pens=tuple(pens[x.name] for x in context.pens))
    return plan_layer(spec, context)


def sketched(spec, context):
    """Plan a layer in full. If it is slow, the diagonals of its box stand in for its ink."""
    plan, box = plan_layer(spec, context), context.box
    if not is_slow(spec):
        return replace(thinned(spec, context), points=plan.points)
    corners = np.array([[0, 0], [1, 1], [0, 1], [1, 0]]) * (box.width, box.height)
    strokes = box.fit(find_bounds(corners))(Strokes.of([corners]))
    return replace(plan, draw=lambda: [Layer(spec.name, pen, strokes) for pen in plan.pens])


@cache
def first_sheet(name):
    return next(iter(read_sweep(load_one_recipe(find_example(name)))))


def job_on(name, size, landscape, planner=sketched):
    return Job(first_sheet(name).set("page.size", size).set("page.landscape", landscape), planner)


@cache
def drawn_on(name, size, landscape):
    return check_job_size(
        job_on(name, size, landscape)
    ).composition.draw()  # As the preview checks it.


def inks_on(name, size, landscape):
    """Give each layer's left, top, right and bottom."""
    layers = drawn_on(name, size, landscape).layers
    return {layer.name: np.array(find_bounds(layer.strokes.points)) for layer in layers}


@on_every_paper(*list_examples())
def test_every_layer_is_drawn_on_the_paper_with_no_warning(name, size, landscape):
    drawing = drawn_on(name, size, landscape)
    assert drawing.warnings == ()
    owners = {layer.owner for layer in drawing.inked} - {None}  # The page's border has none.
    assert len(owners) == len(first_sheet(name).data["layers"])
    points = np.concatenate([layer.strokes.points for layer in drawing.layers])
    assert min(points.min(), (drawing.size - points).min()) > 3


@pytest.mark.parametrize("name", few(list_examples(), "ammonite", "folds", "knockout", "portrait"))
def test_the_slow_layers_are_drawn_on_a_postcard(name):
    job = job_on(name, "a6", True, thinned)
    if any(map(is_slow, job.recipe.layers)):
        assert job.composition.draw().warnings == ()


@on_every_paper("card")
def test_the_tree_stands_on_its_base_under_its_star(name, size, landscape):
    star, tree, base, greeting = inks_on(name, size, landscape).values()
    near = 0.02 * (tree[3] - tree[1])  # The dots may miss a tip.
    assert (star[3], tree[3]) == pytest.approx((tree[1], base[1]), abs=near)
    for part in (star, base, greeting):
        assert part[::2].mean() == pytest.approx(tree[::2].mean(), abs=near)
    assert greeting[1] > base[3]


@on_every_paper("starter")
def test_the_peaks_stand_on_the_shore(name, size, landscape):
    inks = inks_on(name, size, landscape)
    for name in ("peak", "hill"):
        assert 0 < inks["sea"][1] - inks[name][3] < 5


@on_every_paper("eclipse")
def test_the_mountain_hides_part_of_the_sun(name, size, landscape):
    sun, mountain, title = inks_on(name, size, landscape).values()
    assert sun[0] < mountain[::2].mean() < sun[2]
    assert sun[1] < mountain[1] < sun[3] < mountain[3] < title[1]


@on_every_paper("bulb-and-classic", "pen-test", "wedding")
def test_layers_keep_apart(name, size, landscape):
    inks = inks_on(name, size, landscape)
    boxes = [shapely.box(*ink) for key, ink in inks.items() if not key.endswith((" b", " c", " d"))]
    assert shapely.union_all(boxes).area == pytest.approx(shapely.area(boxes).sum())


@on_every_paper("pen-test")
def test_the_pen_tests_gaps_are_as_wide_as_their_labels_say(name, size, landscape):
    widths, curves, *_ = drawn_on(name, size, landscape).layers
    across = np.sort([line[0, 0] for line in widths.strokes if np.ptp(line[:, 1]) > 9])
    wanted = [1, 0.8, 0.7, 0.6, 0.5, 0.4, 0.35, 0.3, 0.25, 0.2, 0.15, 0.1]
    assert np.diff(across.reshape(12, -1)).mean(axis=1) == pytest.approx(wanted, abs=0.002)
    loops = sorted((line for line in curves.strokes if np.ptp(line[:, 1]) > 9), key=len)
    gaps = [shapely.minimum_clearance(shapely.LineString(loop)) for loop in loops]
    assert gaps == pytest.approx([0.77, 0.54, 0.38, 0.27, 0.19, 0.14], abs=0.007)


def test_the_pen_test_comes_with_its_drawings_and_has_a_layer_for_each_pen(run):
    assert run("init", "pen-test").code == 0
    result = run("render", "pen-test.yaml", "-q", "--set", "output.formats=svg")
    assert (result.code, result.err) == (0, "")
    assert len(labels("pen-test.svg")) == 4
    assert all(svg_layers("pen-test.svg"))


@pytest.mark.parametrize("landscape", few(["--landscape", "--no-landscape"]))
def test_registration_marks_find_room_on_a_postcard(run, landscape):
    path, quick = find_example("knockout"), ("--set", "output.formats=svg", "--effort", "off")
    result = run("render", path, "--page", "a6", landscape, "-q", "-o", "out/", *quick)
    assert (result.code, result.err) == (0, "")


def test_every_example_has_its_pictures():
    page = (ROOT / "gallery/README.md").read_text(encoding="utf-8")
    for name in list_examples():
        assert (ROOT / f"src/plotkit/preview/static/examples/{name}.webp").exists()
        assert (f"configs/{name}.yaml" in page) == (name not in OFF_THE_GALLERY)
