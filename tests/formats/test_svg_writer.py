from itertools import pairwise
from xml.etree import ElementTree

import numpy as np
import pytest
import vpype
from helpers import MM, SVG, groups, labels, layers_of, svg_layers
from PIL import Image

import plotkit

RECIPE = {
    "page": {"size": "a5", "color": "ivory"},
    "seed": 4,
    "optimize": {"fuse": False},
    "pens": {
        "pine": {"color": "forestgreen", "width": 0.05},
        "ruby": {"color": "#b3202c", "width": 2},
    },
    "layers": [
        {"name": "0.3mm lace", "pen": "ruby", "curve": 4},
        {"pen": "pine", "chaos": {"points": 200}},
    ],
}


def test_vpype_finds_every_layer_colour_width_and_dot(here):
    plotkit.render(RECIPE).save("a.svg")
    document = vpype.read_multilayer_svg("a.svg", 0.1)
    assert np.array(document.page_size) / MM == pytest.approx((148, 210), abs=1e-3)
    layers = document.layers.values()
    assert [layer.property("vp_color").as_hex() for layer in layers] == ["#b3202c", "#228b22"]
    assert [layer.property("vp_pen_width") / MM for layer in layers] == pytest.approx(
        [2, 0.05], rel=1e-4
    )
    taps = np.array(layers_of(document)[1])
    assert np.linalg.norm(taps[:, 0] - taps[:, 1], axis=1) == pytest.approx(0.05, abs=2e-3)
    expected = plotkit.chaos_game(points=200, seed=4) * 118 + (15, 105 - 118 * np.sqrt(3) / 4)
    assert np.sort(taps.mean(axis=1), axis=0) == pytest.approx(np.sort(expected, axis=0), abs=2e-3)


def test_the_file_holds_only_ink_in_numbered_layers(here):
    plotkit.render(RECIPE).save("a.svg")
    root = ElementTree.parse("a.svg").getroot()
    assert [root.get(k) for k in ("width", "height", "viewBox")] == [
        "148mm",
        "210mm",
        "0 0 148 210",
    ]
    assert [child.tag for child in root] == [f"{SVG}metadata", f"{SVG}g", f"{SVG}g"]
    assert labels("a.svg") == ["1 0.3mm lace", "2 chaos"]
    for number, group in enumerate(groups("a.svg"), 1):
        assert group.get("id") == f"layer{number}"
        assert group.get("stroke-linecap") == group.get("stroke-linejoin") == "round"


@pytest.mark.parametrize("name", ["%skip", "!pause", "+H50", "+d100+S5"])
def test_a_name_cannot_trigger_axidraw_codes(here, name):
    plotkit.render({"layers": [{"name": name, "curve": 1}]}).save("a.svg")
    (label,) = labels("a.svg")
    assert label.startswith("1 ")
    assert not any(code in label.lower() for code in ("+h", "+s", "+d"))


def test_a_long_stroke_goes_on_in_paths_that_share_their_ends(here):
    plotkit.render({"layers": [{"curve": 16}]}).save("a.svg")
    (pieces,) = svg_layers("a.svg")
    assert len(pieces) == len(groups("a.svg")[0]) > 2
    assert max(map(len, pieces)) == 32_000
    for before, after in pairwise([*pieces, pieces[0]]):
        assert before[-1].tolist() == after[0].tolist()


def test_png_shows_the_pen_at_true_width_on_the_paper(here):
    plotkit.render(RECIPE | {"layers": [{"pen": "ruby", "curve": 0}]}).save("a.png")
    pixels = np.asarray(Image.open("a.png").convert("RGB")).astype(float)
    assert pixels[0, 0].tolist() == [255, 255, 240]
    assert pixels[len(pixels) // 2, pixels.shape[1] // 2].tolist() == [0xB3, 0x20, 0x2C]
    area = ((255 - pixels[..., 1]) / (255 - 0x20)).sum() * (148 / pixels.shape[1]) ** 2
    assert area == pytest.approx(2 * 118 * np.sqrt(2) / 3 + np.pi, rel=0.02)
