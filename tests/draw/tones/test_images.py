import numpy as np
import pytest
import shapely
from helpers import drawn, extent, few, groups, labels, length
from PIL import Image, ImageOps
from skimage import data

import plotkit

SHEET = {"page": {"size": "120x120", "margin": 0}, "pens": {"p": {"width": 0.8}}}
RAMP = Image.fromarray(np.tile(np.linspace(0, 255, 60), (40, 1)).astype(np.uint8))


def line(**curve):
    ((stroke,),) = drawn({"curve": curve}, **SHEET)
    return stroke


def ink_by_quarter(stroke):
    curve = shapely.LineString(stroke)
    return np.array(
        [shapely.clip_by_rect(curve, x, 0, x + 30, 120).length for x in range(0, 120, 30)]
    )


def test_a_photograph_shows_in_one_closed_line(here):
    photo = Image.fromarray(data.camera())
    photo.save("a.png")
    plot = plotkit.render(
        {"page": {"size": "100x100", "margin": 0}, "layers": [{"curve": {"image": "a.png"}}]}
    )
    (stroke,) = plot.document.layers[1]
    assert stroke[0] == stroke[-1]
    assert shapely.LinearRing(stroke.view(float).reshape(-1, 2)).is_simple
    inked = Image.open(plot.save("b.png")[0]).convert("L")
    cells = [np.ravel(picture.resize((25, 25), Image.Resampling.BOX)) for picture in (inked, photo)]
    assert np.corrcoef(*cells)[0, 1] > 0.95


def sideways(path):
    exif = Image.Exif()
    exif[0x0112] = 6
    RAMP.rotate(90, expand=True).save(path, exif=exif)


def transparent(path):
    picture = Image.new("RGBA", RAMP.size, "black")
    picture.putalpha(ImageOps.invert(RAMP))
    picture.save(path)


SAVERS = {
    "sideways.jpg": sideways,
    "sideways.png": sideways,
    "sideways.tif": sideways,
    "sideways.webp": sideways,
    "transparent.png": transparent,
    "palette.png": lambda path: RAMP.convert("RGB").quantize(60).save(path),
    "deep.png": lambda path: Image.fromarray(np.asarray(RAMP).astype(np.uint16) * 257).save(path),
    "cmyk.jpg": lambda path: RAMP.convert("CMYK").save(path),
}


@pytest.mark.parametrize(
    "name", few(SAVERS, "sideways.jpg", "transparent.png", "palette.png", "deep.png", "cmyk.jpg")
)
def test_images_as_people_have_them(here, name):
    RAMP.save("plain.png")
    SAVERS[name](name)
    found = line(image=name)
    assert extent([found]) == pytest.approx((0, 20, 120, 100), abs=4)
    assert ink_by_quarter(found) == pytest.approx(ink_by_quarter(line(image="plain.png")), rel=0.04)


def test_invert_gamma_and_limits(here):
    RAMP.save("a.png")
    plain = ink_by_quarter(line(image="a.png"))
    assert (np.diff(plain) < 0).all()
    assert ink_by_quarter(line(image="a.png", invert=True)) == pytest.approx(plain[::-1], rel=0.05)
    assert (ink_by_quarter(line(image="a.png", gamma=2)) < plain).all()
    even = line(image="a.png", shape="square", iterations=8, min_iterations=8)
    assert length([even]) == pytest.approx(length([line(iterations=8)]))


def test_transparent_is_paper_even_when_inverted(here):
    Image.new("RGBA", (9, 9), (255, 255, 255, 0)).save("a.png")
    bare = line(image="a.png", invert=True, min_iterations=4)
    assert length([bare]) == pytest.approx(length([line(iterations=4)]))


def test_separation_puts_each_ink_where_it_belongs(run, here):
    Image.new("RGB", (9, 9), "yellow").save("a.png")
    run("curve", "--image", "a.png", "--separate", "cmyk", "--pen-width", 1)
    assert labels("curve.svg") == [
        "1 curve cyan",
        "2 curve magenta",
        "3 curve yellow",
        "4 curve black",
    ]
    assert len({group.get("stroke") for group in groups("curve.svg")}) == 4
    cyan, magenta, yellow = map(
        length, drawn({"curve": {"image": "a.png", "separate": "cmy"}}, **SHEET)
    )
    assert yellow > 10 * cyan == 10 * magenta


def test_built_in_tones():
    assert (np.diff(ink_by_quarter(line(tone={"kind": "linear", "angle": 0}))) > 0).all()
    radial = ink_by_quarter(line(tone="radial", shape="circle"))
    assert radial[1] > 2 * radial[0]
    a, b, c = (length(drawn({"curve": {"tone": "noise"}}, seed=s, **SHEET)[0]) for s in (1, 1, 2))
    assert a == b != c


def test_an_svg_says_when_its_image_is_missing_or_changed(run, here):
    ImageOps.mirror(RAMP).save("a.png", compress_level=2)  # Or another test's copy would be found.
    run("curve", "--image", "a.png", "-n", 9, "-o", "out/a.svg")
    again = ("render", "out/a.svg", "-o", "b.svg", "-q")
    assert run(*again).err == ""
    assert (here / "b.svg").read_bytes() == (here / "out/a.svg").read_bytes()
    ImageOps.invert(RAMP).save("a.png")
    assert "a.png has changed" in run(*again).err
    (here / "a.png").unlink()
    run(*again).refused("a.png", "missing")


def test_bad_images_are_refused(run, here):
    (here / "a.jpg").write_text("not a picture")
    run("curve", "--image", "a.jpg").refused("a.jpg", "JPEG")
    Image.new("1", (10_001, 10_000)).save("big.png")
    run("curve", "--image", "big.png").refused("100 megapixels")
    RAMP.save("cut.png")
    (here / "cut.png").write_bytes((here / "cut.png").read_bytes()[:60])
    run("curve", "--image", "cut.png").refused("cut.png", "damaged")


def test_init_brings_an_examples_image_along(run, here):
    run("init", "portrait", "-o", "work/")
    assert run("render", "work/portrait.yaml", "--dry-run").code == 0


def test_a_recipes_own_black_pen_serves_the_separation_too(here):
    RAMP.save("a.png")
    layers = [{"curve": {"image": "a.png", "separate": "cmyk", "iterations": 7}}, {"text": "Hi"}]
    plotkit.render({"pens": {"black": "navy"}, "layers": layers, "output": {"split": True}}).save(
        "s.svg"
    )
    assert labels("s-black.svg") == ["1 curve black", "2 text"]
