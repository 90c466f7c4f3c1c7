"""Telling drawings from photographs, and drawing their lines once."""

import numpy as np
import pytest
import shapely
import skimage
from helpers import ROOT, drawn, few, layers_of, length, svg_layers
from PIL import Image, ImageDraw, ImageFont, ImageOps
from portraits import PORTRAITS, ink, square
from scipy.ndimage import gaussian_filter

import plotkit
from plotkit.recipe.raw import RawRecipe
from plotkit.sheet.job import Job

#: On 600 pixels square, which most of these tests draw on 60 mm.
LINES = [
    [(100, 520), (100, 300), (200, 180), (300, 300), (300, 520)],
    [(400, 250), (400, 520)],
    [(340, 330), (520, 330)],
]
DOTS = [(200, 330), (200, 430), (480, 130)]
MIDDLES = shapely.MultiLineString([np.divide(line, 10) for line in LINES])
ON_BLACK = {"page": square(60) | {"color": "black"}, "pens": {"w": "white"}}
ACROSS = np.linspace(0, 1, 600)


def marks(width=4):
    """Give the lines and dots, with ink at 1."""
    picture = Image.new("L", (1200, 1200))
    draw = ImageDraw.Draw(picture)
    for line in LINES:
        draw.line((2 * np.array(line)).ravel().tolist(), 255, 2 * width, joint="curve")
    for x, y in DOTS:
        draw.circle((2 * x, 2 * y), max(width, 8), 255)
    return np.asarray(picture.reduce(2)) / 255


def noise(blur):
    grain = gaussian_filter(np.random.default_rng(0).normal(size=(600, 600)), blur)
    return grain / grain.std()


def on_clear(opacity, grey):
    return np.dstack([np.zeros_like(opacity) + grey] * 3 + [255 * opacity])


def on_a_table():
    sheet = np.zeros((600, 600, 1))
    sheet[40:570, 30:560] = 1
    light = (210 - 70 * ACROSS) * (1 - 0.8 * marks()) + 2 * noise(0.5)
    return sheet * light[..., None] + (1 - sheet) * (120, 80, 50) * (1 + noise(2) / 20)[..., None]


DRAWINGS = {
    "scan": lambda: 255 - 255 * marks(),
    "pencil": lambda: 240 - 55 * marks(3) + 2 * noise(0.5),
    "marker": lambda: 245 - 220 * marks(17),
    "crayon": lambda: 245 - 220 * marks(10) * (noise(0.8) > -0.5),
    "yellow": lambda: 250 - marks(6)[..., None] * (0, 30, 190),
    "dim": lambda: (110 - 55 * ACROSS) * (1 - 0.75 * marks()) + 2 * noise(0.5),
    "table": on_a_table,
    "clear": lambda: on_clear(marks(), 0),
    "white on clear": lambda: on_clear(marks(), 255),
    "chalk": lambda: (marks(7) * (140 + 40 * noise(0.7)))[..., None] + (30, 55, 45),
}


def save(pixels):
    Image.fromarray(np.uint8(np.clip(pixels, 0, 255))).save("a.png", compress_level=1)
    return "a.png"


def settled(pixels, kind="engrave", sheet=None, **keys):
    recipe = {"layers": [{kind: {"image": save(pixels), **keys}}], **(sheet or {})}
    return Job(RawRecipe(recipe).tidy_keys()).recipe.layers[0].drawn


def assert_traced(strokes):
    """Check for each line once, along its middle, and for each dot."""
    lines = [stroke for stroke in strokes if np.ptp(stroke, axis=0).max() > 2]
    dots = [stroke.mean(axis=0) for stroke in strokes if np.ptp(stroke, axis=0).max() <= 2]
    assert MIDDLES.buffer(0.5).contains(shapely.MultiLineString(lines))
    assert length(lines) == pytest.approx(MIDDLES.length, rel=0.06)
    assert len(lines) <= 5
    assert np.array(sorted(np.round(dots).tolist())) == pytest.approx(np.divide(DOTS, 10))


@pytest.mark.parametrize("name", few(DRAWINGS, "crayon", "table"))
def test_any_drawing_gives_its_lines_and_dots(here, name):
    (strokes,) = drawn({"engrave": save(DRAWINGS[name]())}, page=square(60))
    assert_traced(strokes)


@pytest.mark.parametrize(
    ("name", "keys"),
    few(
        [("scan", {}), ("clear", {}), ("chalk", {}), ("scan", {"invert": True, "trace": True})],
        "chalk",
    ),
)
def test_light_ink_draws_the_lines_and_not_the_ground(here, name, keys):
    (strokes,) = drawn({"engrave": {"image": save(DRAWINGS[name]()), **keys}}, **ON_BLACK)
    assert_traced(strokes)


def test_invert_with_dark_ink_asks_for_the_ground(here):
    spec = settled(DRAWINGS["scan"](), invert=True)
    assert (spec.trace, spec.invert) == (False, True)


@pytest.mark.parametrize("kind", few(["curve", "stipple"]))
@pytest.mark.parametrize("name", ["scan", "clear"])
def test_the_other_marks_ink_a_drawings_lines_too(here, kind, name):
    assert not settled(DRAWINGS[name](), kind, ON_BLACK).invert
    assert settled(PORTRAITS["camera"], kind, ON_BLACK).invert


@pytest.mark.parametrize("kind", few(["engrave", "curve", "stipple"]))
def test_a_shape_of_one_shade_on_a_clear_ground_is_inked_in_any_pen(here, kind):
    horse = 1.0 - skimage.data.horse()
    assert not settled(on_clear(horse, 0), kind, ON_BLACK).invert
    assert settled(on_clear(horse, 255), kind).invert


@pytest.mark.parametrize(("paper", "plain"), few([("white", "black"), ("black", "white")], "black"))
def test_each_line_takes_the_pen_of_its_hue_on_any_paper(here, paper, plain):
    colors = np.where(ACROSS[:, None] < 0.53, (30, 220, 220), (230, 230, 230))
    layer = {"engrave": save(255 - marks()[..., None] * colors)}
    pens = {"r": "red", "plain": plain, "unseen": paper}
    red, rest = drawn(layer, page=square(60) | {"color": paper}, pens=pens)
    assert np.concatenate(red)[:, 0].max() < 32 < np.concatenate(rest)[:, 0].min()


def test_a_comics_lines_are_traced_and_its_blacks_are_filled(here):
    pixels = 245 - 220 * marks()
    pixels[20:150, 20:350] = 25
    plot = plotkit.render({"page": square(60), "layers": [{"engrave": save(pixels)}]})
    assert ink(plot, 600)[25:145, 25:345].mean() > 0.97
    (strokes,) = layers_of(plot.document)
    assert_traced([x for x in strokes if x[:, 1].min() > 16 or x[:, 0].min() > 36])


def cut_out(name, share, is_clear=False, gamma=1.0):
    """Give an oval of a portrait that takes this share of the picture's width."""
    face = Image.fromarray(PORTRAITS[name]).convert("L").point(lambda x: 255 * (x / 255) ** gamma)
    oval = Image.new("L", face.size)
    ImageDraw.Draw(oval).ellipse((0, 0, *face.size), 255)
    face.putalpha(oval)
    whole = ImageOps.expand(face.convert("RGBA"), round(face.width * (1 / share - 1) / 2))
    if not is_clear:
        whole = Image.alpha_composite(Image.new("RGBA", whole.size, "white"), whole)
    return np.asarray(whole)


def wordmark():
    picture = Image.new("L", (600, 200), 255)
    font = ImageFont.load_default(130)
    ImageDraw.Draw(picture).text((30, 20), "Bakery", 0, font, stroke_width=5)
    return np.asarray(picture)


def hatching():
    down, across = np.indices((600, 600))
    is_line = ((across + down) % 12 < 3) | (((across - down) % 12 < 3) & (across > 300))
    return 255 - 255 * is_line * (np.hypot(across - 300, down - 300) < 280)


@pytest.mark.parametrize(
    ("picture", "is_drawing"),
    [
        *few(
            [
                (lambda: cut_out("astronaut", 0.7), False),
                (lambda: cut_out("astronaut", 0.25), False),
                (lambda: cut_out("astronaut", 0.7, gamma=0.4), False),
                (lambda: cut_out("camera", 0.5, is_clear=True), False),
                (lambda: cut_out("chelsea", 0.6, gamma=0.5), False),
                (lambda: Image.open(ROOT / "configs/admiral.jpg"), False),
                (lambda: 255 * skimage.data.horse(), False),
                (skimage.data.rocket, False),
                (lambda: 140 + 8 * noise(1), False),
                (lambda: 235 + 12 * noise(2), False),
            ]
        ),
        (wordmark, False),
        *few([(skimage.data.page, True), (hatching, True)]),
    ],
)
def test_auto_goes_by_thin_lines_and_not_by_how_much_is_white(here, picture, is_drawing):
    assert settled(picture()).trace is is_drawing


def test_a_photograph_on_white_gets_a_photographs_tones(here):
    automatic = {"gamma": "auto", "sharpen": "auto"}
    photo, drawing = (
        settled(cut_out("astronaut", 0.6), trace=trace, **automatic) for trace in ("auto", True)
    )
    assert photo.sharpen > 0
    assert (drawing.gamma, drawing.sharpen) == (1, 0)


@pytest.mark.parametrize("command", few(["photo", "engrave"]))
def test_the_flag_settles_it_and_the_file_records_it(run, command):
    picture, inks = save(DRAWINGS["marker"]()), {}
    for flags in ((), ("--no-trace",)):
        name = f"{len(flags)}.svg"
        run(command, picture, "--page", "60x60", "--margin", 0, *flags, "-o", name)
        inks[plotkit.render(name).recipe.layers[0].engrave.trace] = length(svg_layers(name)[0])
    assert inks[True] < 1.2 * MIDDLES.length < inks[False] / 3


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("photo a.png --trace --style dots", ["--trace", "needs an engraving"]),
        ("photo a.png --trace --style line", ["--trace", "needs an engraving"]),
        ("engrave --tone noise --trace", ["--trace", "needs an image"]),
        ("engrave a.png --trace --page 50x50", ["blank"]),
    ],
)
def test_what_cannot_be_traced_is_refused(run, here, line, words):
    save(np.full((20, 20), 255))
    run(*line.split()).refused(*words)
    assert not list(here.glob("*.svg"))


@pytest.mark.parametrize("shape", [(1, 1), (1, 900), (900, 2), (3, 3)])
@pytest.mark.parametrize("grey", few([0, 128, 255], 128))
def test_a_plain_sliver_is_no_drawing(here, shape, grey):
    assert settled(np.full(shape, grey)).trace is False
