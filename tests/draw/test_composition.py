import numpy as np
import pytest
import vpype
from helpers import MM, drawn, extent, length

import plotkit
from plotkit.recipe.schema.parsing import PAPERS
from plotkit.recipe.schema.text import FONTS


def warnings_of(*layers, **keys):
    return " ".join(plotkit.render({"layers": list(layers), **keys}).warnings)


def test_a_stack_is_in_register_with_pens_cycling():
    layer = {"curve": {"iterations": "0..4"}, "pen": ["a", "b"]}
    document = plotkit.render({"layers": [layer], "pens": {"a": "red", "b": "blue"}}).document
    for n, lines in enumerate(document.layers.values()):
        expected = plotkit.sierpinski_curve(n) * 180 + (15, 58.5)
        assert len(lines) == 1
        assert np.array(lines.bounds()) / MM == pytest.approx(extent([expected]), abs=1e-3)
        assert lines.property("vp_color").as_hex() == ["#ff0000", "#0000ff"][n % 2]


def test_iteration_0_is_one_line_drawn_once():
    assert length(drawn({"curve": 0})[0]) == pytest.approx(60 * np.sqrt(2), abs=1e-2)


def test_the_frame_is_fitted_in_its_box():
    place = {"x": "10%", "y": "2cm", "width": "50%", "height": 30}
    (lines,) = drawn({"curve": 1, "place": place}, page={"size": "a4", "landscape": True})
    x, y = 15 + 26.7 + 133.5 / 2, 15 + 20 + 15
    assert extent(lines) == pytest.approx((x - 10, y - 10, x + 10, y + 10), abs=1e-3)


def test_rotation_is_clockwise():
    (lines,) = drawn({"chaos": {"points": 400}, "place": {"rotate": 90}})
    points = np.concatenate(lines)
    assert np.ptp(points[points[:, 0] > 150, 1]) < np.ptp(points[points[:, 0] < 60, 1]) / 2


def test_adding_a_layer_changes_no_other():
    tree = {"name": "tree", "chaos": {"points": 50}}
    (alone,) = drawn(tree)
    other, again = drawn({"name": "other", "chaos": {"points": 50}}, tree)
    assert np.array_equal(np.concatenate(alone), np.concatenate(again))
    assert extent(other) != extent(alone)


def test_close_strands_warn_and_name_the_last_open_iteration():
    assert "Iteration 8 is the highest" in warnings_of({"curve": 10}, pens={"p": {"width": 5}})
    assert not warnings_of({"curve": 8}, pens={"p": {"width": 5}})


def test_ink_off_the_paper_is_clipped_with_a_warning():
    layer = {"curve": 6, "place": {"x": 100, "width": 180}}
    assert extent(drawn(layer)[0])[2] == pytest.approx(210)
    assert "clipped" in warnings_of(layer)


def test_a_sheet_with_no_ink_is_refused():
    with pytest.raises(plotkit.InputError, match=r"nothing is left.* of layer 'sun'\."):
        drawn({"name": "sun", "curve": 3, "place": {"x": 900, "width": 10}})


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"place": {"y": 900}}, "layers.sun.place: the box starts beyond the bottom margin"),
        ({"place": {"x": 900}}, "layers.sun.place: the box starts beyond the right margin"),
        ({"clip": {"shape": "circle", "place": {"y": 900}}}, "layers.sun.clip.place: the box"),
    ],
)
def test_a_box_beyond_the_margin_names_its_layer(keys, words):
    with pytest.raises(plotkit.InputError, match=words):
        drawn({"name": "sun", "curve": 3, **keys})


@pytest.mark.parametrize("layer", [{"text": {"lines": "Hg", "size": 9}}, {"text": "Hi there"}])
def test_text_is_anchored_by_its_ink(layer):
    top, bottom = drawn(*(layer | {"place": {"anchor": side}} for side in ("top", "bottom")))
    assert (extent(top)[1], extent(bottom)[3]) == pytest.approx((15, 282), abs=0.01)


@pytest.mark.parametrize(("anchor", "shift"), [("top", -43.5), ("middle", 0), ("bottom", 43.5)])
def test_an_anchor_moves_a_picture_to_the_end_of_its_box(anchor, shift):
    usual, moved = drawn({"curve": 3}, {"curve": 3, "place": {"anchor": anchor}})
    assert np.subtract(extent(moved), extent(usual)) == pytest.approx([0, shift] * 2, abs=0.01)


@pytest.mark.parametrize("align", ["left", "center", "right"])
def test_text_size_lines_and_alignment(align):
    (lines,) = drawn({"text": {"lines": "HHHH\nH", "size": 10, "align": align, "line_spacing": 2}})
    upper, lower = ([s for s in lines if (s[0, 1] < 148.5) == top] for top in (True, False))
    assert extent(lines)[1::2] == pytest.approx((133.5, 163.5), abs=1e-3)
    share, anchor = {"left": (0, 15), "center": (0.5, 105), "right": (1, 195)}[align]
    for row in (upper, lower):
        x0, _, x1, _ = extent(row)
        assert x0 + share * (x1 - x0) == pytest.approx(anchor, abs=1e-3)


def test_a_ligature_is_drawn_as_its_letters():
    assert length(drawn({"text": "ﬁn"})[0]) == length(drawn({"text": "fin"})[0])


@pytest.mark.parametrize("font", FONTS)
def test_every_font_draws(font):
    assert length(drawn({"text": {"lines": "ABC abc", "font": font}})[0]) > 50


def test_fonts_and_papers_are_those_of_vpype():
    assert sorted(FONTS) == vpype.FONT_NAMES
    for name in vpype.PAGE_SIZES.keys() - {"tight"}:
        assert np.array(PAPERS[name]) * MM == pytest.approx(vpype.PAGE_SIZES[name])
