"""A program written against release 1.0.0: its names, flags and JSON.

It uses only what the manual showed. What it asks for changes only with a break in the changelog.
"""

import json
import shlex
from pathlib import Path

import pytest
import vpype
import vpype_cli

import plotkit

V1 = Path(__file__).parent / "v1"
FIGURES = {"strokes", "pen_lifts", "pen_down_mm", "pen_up_mm", "seconds"}
SQUARE = "layers:\n  - {name: lace, curve: 1}\n"
# Four points at the centres of the quarter triangles of a 180 mm square.
SQUARE_INK = 4 * 60 * 2**0.5

ROUTING = "--effort fast --fuse --fuse-distance 0.2 --seam random --plotter saxi --seed 3"
FILES = "--split --travel --device hp7550 --profile z-axis"
SHEET = (
    f"{ROUTING} {FILES} --page a5 --landscape --margin 9 --paper-color ivory --color navy "
    "--pen-width 0.4 --merge-pens --registration --pause --set output.png.dpi=20 --quiet"
)
SHEET_OFF = (
    "--no-landscape --no-fuse --no-split --no-travel --no-merge-pens --no-registration "
    "--no-pause -q"
)
COMMANDS = [
    f"curve -n 3 --shape circle --round 0.5 --triangles {SHEET} --output a.svg",
    f"curve --iterations 1..3 --no-triangles --no-invert {SHEET_OFF} -o a.png",
    "curve -n 6 --image ramp.png --min-iterations 2 --gamma 1.2 --invert --separate cmy -o a.svg",
    "curve -n 6 --tone linear --tone-angle 30 -o a.gcode",
    "curve -n 6 --tone noise --tone-scale 0.5 -o a.hpgl",
    f"chaos square -n 50 --ratio 0.6 --spacing 1 --midpoints --center {SHEET} -o a.svg",
    f"chaos --points 50 --no-midpoints --no-center --no-mark-fill {SHEET_OFF} -o a.svg",
    "chaos -n 50 --weights 1,2,3 --rotation 10 --start edge --skip 0 --lookback 1 -o a.svg",
    "chaos square -n 50 --forbid 2 --forbid-after-repeat 0 -o a.svg",
    "chaos -n 50 --vertices '[[0, 0], [4, 1], [3, 5]]' --mark circle --mark-size 2 --mark-fill",
    "chaos -n 50 --maps '[[0.5, 0, 0, 0.5, 0, 0], [0.5, 0, 0, 0.5, 1, 1]]' -o a.svg",
    "chaos -n 50 --ifs line.ifs:line -o a.svg",
    f"render square.yaml {SHEET} -j 1 --force -o folder/",
    f"render square.yaml {SHEET_OFF} --jobs 1 -o a.svg",
    f"optimize logo.svg {ROUTING} {FILES} --flip --pen-width 0.4 --quiet --output a.svg",
    "optimize logo.svg --no-fuse --no-split --no-travel --no-flip -q -o a.gcode",
    "optimize logo.svg --set optimize.tolerance=0.01 --set plotter.lift_time=1 -o a.svg",
    "optimize logo.svg --set layers.*.flip=no --set pens.pen.width=1 --set output.formats=png",
    "optimize logo.svg --set layers.0.flip=no --set pens.*.width=1 --set output.gcode.feed=9",
    "init",
    "init card -o mine.yaml",
    "init card --output folder",
]
PRINTING = {
    "--version": plotkit.__version__,
    "-h": "optimize",
    "list": "carpet",
    "list shapes": "circle",
    "list examples": "starter",
    "list papers": "a4",
    "list plotters": "axidraw-v3",
    "list fonts": "futural",
    "schema": '"layers"',
    "render square.yaml --dry-run": "square.svg",
    "curve -n 1 -o -": "<svg",
    f"stats square.yaml {ROUTING} --set page=a5": "lace",
    "stats square.yaml --no-fuse": "lace",
    "stats logo.svg --plotter grbl --seed 1 --set plotter.lift_time=1": "grbl",
}
EXAMPLES = (
    "bulb-and-classic card carpet clouds coffee dragon dusk eclipse edition even-stack fern "
    "gasket halo hexagon knockout lattice nautilus oak odd-stack outlines pentagon portrait "
    "restricted stack starter triangles vicsek whirl"
)


@pytest.fixture(autouse=True)
def files(here):
    for name in ("ramp.png", "logo.svg"):
        (here / name).write_bytes((V1 / name).read_bytes())
    (here / "square.yaml").write_text(SQUARE)
    (here / "line.ifs").write_text("line { .5 0 0 .5 0 0 .5  .5 0 0 .5 1 1 .5 }")
    return set(here.iterdir())


@pytest.mark.parametrize("line", COMMANDS)
def test_commands_write_files(run, here, files, line):
    result = run(*shlex.split(line))
    assert result.code == 0, result.err
    assert set(here.iterdir()) > files


@pytest.mark.parametrize("line", PRINTING)
def test_commands_print(run, line):
    result = run(*shlex.split(line))
    assert result.code == 0, result.err
    assert PRINTING[line] in result.out


def test_every_example_keeps_its_name(run):
    for name in EXAMPLES.split():
        assert "layers" in run("init", name, "-o", "-").out


def test_exit_codes(run, here):
    assert run("curve", "-n", "many").code == 2
    assert run("curve", "-o", "square.yaml/a.svg").code == 1


def test_the_json_of_stats(run):
    run("render", "square.yaml")
    for file in ("square.yaml", "square.svg"):
        stats = json.loads(run("stats", file, "--json").out)
        (layer,) = stats["layers"]
        assert stats.keys() >= FIGURES <= layer.keys()
        assert (layer["name"], stats["strokes"], stats["pen_lifts"]) == ("lace", 1, 1)
        assert stats["pen_down_mm"] == pytest.approx(SQUARE_INK, abs=0.01)


def test_the_json_of_a_batch(run, here):
    assert run("render", "square.yaml", "--set", "sweep.seed=1..2", "-j", 1).code == 0
    manifest = json.loads((here / "out/manifest.json").read_text())
    assert manifest["plotkit"] == plotkit.__version__
    sheet = manifest["sheets"][1]
    wanted = {"name": "square_seed-2", "recipe": "square.yaml", "values": {"seed": 2}, "seed": 2}
    wanted |= {"files": ["square_seed-2.svg"], "warnings": []}
    assert {key: sheet[key] for key in wanted} == wanted
    assert sheet["stats"].keys() >= FIGURES | {"layers"}
    assert (here / "out" / sheet["thumbnail"]).is_file()
    assert (here / "out/index.html").is_file()


def test_the_functions():
    curve = plotkit.sierpinski_curve(iterations=1, shape="square")
    assert sorted(curve.round(4).tolist())[0] == [0.1667, 0.5]
    assert plotkit.sierpinski_curve().shape == (256, 2)
    dots = plotkit.chaos_game(shape="triangle", points=9, seed=1, ratio=0.5, start="edge", skip=0)
    assert dots.shape == (9, 2)
    assert plotkit.chaos_game([[0, 0], [8, 0], [0, 8]], 500).max() > 4
    document = vpype.Document(vpype.LineCollection([[90, 99], [0, 9]]))
    quick = plotkit.optimize_document(document=document, effort="best", fuse=False, flip=False)
    assert quick.layers[1].length() == pytest.approx(18)


def test_a_plot_and_its_recipe(here):
    recipe = plotkit.Recipe(page="a4", seed=3, layers=[{"name": "lace", "curve": 1}])
    for source in (recipe, "square.yaml", here / "square.yaml", {"layers": [{"curve": 1}]}):
        plot = plotkit.render(recipe=source)
        assert isinstance(plot, plotkit.Plot)
        assert plot.stats.pen_down_mm == pytest.approx(SQUARE_INK, abs=0.01)
    assert all(hasattr(x, name) for x in (plot.stats, plot.stats.layers[0]) for name in FIGURES)
    assert (plot.warnings, plot.stats.layers[0].name) == ((), "curve")
    assert plot.save(path="a.svg") == [Path("a.svg")]
    assert plot._repr_svg_().startswith("<svg")
    assert len(plot.document.layers) == 1
    again = plotkit.render("a.svg").recipe
    assert isinstance(again, plotkit.Recipe)
    assert (again.page.size, again.page.dimensions, again.seed) == ("a4", (210, 297), 0)
    assert (again.layers[0].kind, again.layers[0].curve.iterations) == ("curve", (1,))
    assert (again.pens["pen"].width, again.optimize.effort) == (0.3, "normal")
    assert (again.plotter.model, again.output.gcode.feed) == (None, 2400)
    assert plotkit.Recipe(**again.model_dump()) == again


def test_the_errors():
    with pytest.raises(plotkit.InputError):
        plotkit.Recipe(layers=[])
    with pytest.raises(plotkit.OutputError):
        plotkit.render("square.yaml").save("square.yaml/a.svg")
    assert issubclass(plotkit.InputError, plotkit.PlotkitError)
    assert issubclass(plotkit.OutputError, plotkit.PlotkitError)


@pytest.mark.parametrize(
    "line",
    [
        "sierpinski-curve -n 2 -s 1cm chaos-game -n 9 -r 0.6 -s 1cm fuse -d 1 -e fast route -f",
        "sierpinski-curve --iterations 2 --shape circle --size 1cm route --effort best --no-flip",
        "chaos-game --points 9 --shape carpet --ratio 2/3 --size 1cm fuse --distance 1mm "
        "--effort best route -e fast",
    ],
)
def test_the_vpype_commands(line):
    assert 0 < max(vpype_cli.execute(line).bounds()) < 39
