"""A recipe's sheet as a vpype document."""

import numpy as np
import pytest
import shapely
import vpype
from helpers import MM
from hypothesis import example, given
from hypothesis import strategies as st
from vpype_cli import execute

import plotkit
from plotkit import vpype_document
from plotkit.geometry.strokes import Strokes
from plotkit.optimize import documents
from plotkit.recipe.raw import RawRecipe
from plotkit.sheet.job import Job
from plotkit.vpype_document import PackedLines

TWO_PENS = {
    "page": "100x80mm",
    "pens": {"red": {"color": "#ff0000", "width": 0.5}, "blue": {"color": "#0000ff"}},
    "layers": [
        {"name": "line", "curve": 3, "pen": "red", "vpype": "translate 1mm 0"},
        {"name": "dots", "chaos": {"points": 7}, "pen": "blue"},
    ],
}


def test_the_composed_sheet_is_one_document_with_vpypes_own_metadata():
    document = Job(RawRecipe(TWO_PENS).tidy_keys()).composition.compose()
    assert document.page_size == pytest.approx((100 * MM, 80 * MM))
    layers = document.layers.values()
    assert [x.property("vp_name") for x in layers] == ["line", "dots"]
    assert [x.property("vp_color") for x in layers] == [vpype.Color("red"), vpype.Color("blue")]
    assert [x.property("vp_pen_width") / MM for x in layers] == pytest.approx([0.5, 0.3])
    assert [len(x) for x in execute("linesort", document).layers.values()] == [1, 7]


def test_recipes_documents_and_pipelines_share_one_road(monkeypatch):
    seen, change_lines = [], vpype_document.change_lines

    def watch(lines, step):
        result = change_lines(lines, step)
        seen.append(all(isinstance(x, vpype.LineCollection) for x in (lines, result)))
        return result

    for module in (documents, vpype_document):
        monkeypatch.setattr(module, "change_lines", watch)
    plot = plotkit.render({"layers": [{"chaos": {"points": 7}}]})
    plotkit.optimize_document(plot.document)
    execute("fuse route", plot.document)
    assert seen == [True] * 5


def test_only_a_layer_with_commands_is_split_into_vpypes_lines(monkeypatch):
    split, split_into_lines = [], vpype_document.split_into_lines
    monkeypatch.setattr(
        vpype_document, "split_into_lines", lambda x: split.append(len(x)) or split_into_lines(x)
    )
    plotkit.render(TWO_PENS)
    assert split == [1]


def test_a_users_document_holds_nothing_private():
    document = plotkit.render(TWO_PENS).document
    assert {type(x) for x in document.layers.values()} == {vpype.LineCollection}
    keys = [key for part in (document, *document.layers.values()) for key in part.metadata]
    assert all(key.startswith("vp_") for key in keys)


def test_an_empty_layer_stays_empty_and_keeps_its_name():
    empty = vpype.LineCollection(metadata={"vp_name": "ink"})
    lines = vpype_document.change_lines(empty, lambda layer: layer)
    assert (len(lines), lines.metadata) == (0, {"vp_name": "ink"})


def test_every_method_of_vpypes_sees_the_packed_strokes():
    lines = PackedLines(Strokes.of([[(0, 0), (3, 4)], [(1, 1)]]), {})
    lines.translate(MM, 0)
    assert lines.length() / MM == pytest.approx(5, abs=1e-4)
    assert lines.strokes.sizes.tolist() == [2, 1]
    assert lines.strokes.points == pytest.approx(np.array([(1, 0), (4, 4), (2, 1)]))


def test_a_command_that_trims_a_line_to_nothing_leaves_nothing():
    with pytest.raises(plotkit.InputError, match="nothing is left"):
        plotkit.render({"layers": [{"lines": [[(0, 0), (0, 9)]], "vpype": "trim 1mm 0"}]})


def test_the_limit_on_points_counts_each_layer_after_its_commands(monkeypatch):
    monkeypatch.setattr("plotkit.limits.MAX_POINTS", 1400)
    more = {"curve": 8, "vpype": "multipass -n 2"}
    fewer = {"name": "corner", "curve": 8, "vpype": "crop 0 0 50mm 100mm"}
    assert len(plotkit.render({"layers": [more, fewer]}).stats.layers) == 2


POINTS = st.tuples(st.integers(-5, 15), st.integers(-5, 15))


@example([[(0, 5), (0, 15)]])
@given(st.lists(st.lists(POINTS, min_size=1, max_size=5, unique=True), min_size=1, max_size=6))
def test_cropping_keeps_what_shapely_finds_on_the_paper(strokes):
    lines, paper = PackedLines(Strokes.of(strokes), {}), shapely.box(0, 0, 10, 10)
    lines.crop(0, 0, 10 * MM, 10 * MM)
    segments = [shapely.LineString(x[k : k + 2]) for x in strokes for k in range(len(x) - 1)]
    dots = [x[0] for x in strokes if len(x) == 1 and paper.intersects(shapely.Point(x[0]))]
    kept = lines.strokes
    assert kept.steps.sum() == pytest.approx(sum(paper.intersection(x).length for x in segments))
    assert kept.starts[kept.sizes == 1] == pytest.approx(np.reshape(dots, (-1, 2)))
