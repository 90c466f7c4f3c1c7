"""What release 1.1.0 added to a program's means: its names and flags.

It uses only what the manual showed. What it asks for changes only with a break in the changelog.
"""

import shlex
import shutil
from pathlib import Path

import pytest
import shapely
import vpype
import vpype_cli

import plotkit

STORED = Path(__file__).parent / "v1.1"
SQUARE = "layers:\n  - {name: lace, curve: 1}\n"
PHOTO = "--image hues.png --page 60x60mm --crop 0,0,90%,90% --levels auto --sharpen 1"
FINISH = "--refill 9m --refill-overlap 1 --dedupe --budget 9h --tile a6 --tile-border 9"
COMMANDS = [
    f"curve {PHOTO} --darkness 0.5 --separate pens --color teal,orange --inks 1",
    "curve -n 5 --fill logo.svg --no-dedupe --page 60x60mm --gang a5",
    f"curve -n 5 --fill-text B --fill-font serif {FINISH} --tile-overlap 2",
    "chaos icon -n 50 --symmetry 5 --compression 0.5 --mark circle --mark-smallest 0.5",
    "chaos -n 50 --coefficients=-2.7,5,1.5,1,0 --symmetry 6 --no-shade",
    "chaos -n 50 --flame spark.flame:spark --shade",
    "stipple hues.png -n 50 --gamma 2 --invert --no-stretch --mark circle --mark-size 2",
    f"stipple --points 50 {PHOTO.removeprefix('--image ')} --stretch --separate cmy",
    "stipple -n 50 --tone linear --tone-angle 9 --fill-text B --fill-font sans",
    f"optimize two-pens.svg --page a5 --landscape --dpi 96 --pause --registration {FINISH}",
    "optimize two-pens.svg --no-dedupe --merge-pens --gang a4",
    "resume two-pens.svg --at 1s --until 90% --overlap 1 --plotter saxi -o a.gcode",
    "resume regions.svg --layer 1 --at 20,20 --split",
    "init regions.svg",
    *(f"init {name} -o new/" for name in ("ammonite", "chalk", "freckles", "medallion")),
    *(f"init {name} -o new/" for name in ("monogram", "pen-test", "three-pens", "tide")),
    *(f"init {name} -o new/" for name in ("veils", "wedding")),
]


@pytest.fixture(autouse=True)
def files(here):
    shutil.copytree(STORED, here, dirs_exist_ok=True)
    (here / "square.yaml").write_text(SQUARE)
    return set(here.iterdir())


@pytest.mark.parametrize("line", COMMANDS)
def test_commands_write_files(run, here, files, line):
    result = run(*shlex.split(line))
    assert result.code == 0, result.err
    assert set(here.iterdir()) > files


def test_the_functions():
    box = shapely.box(0, 0, 50, 40)
    (line,) = plotkit.fill_curve(polygon=box, iterations=6, pen_width=0.5, round=0.5)
    assert box.contains(shapely.LineString(line))
    dots = plotkit.stipple(image="hues.png", points=40, seed=1, gamma=1.2, invert=True)
    assert dots.shape == (40, 2)
    twice = vpype.Document(vpype.LineCollection([[0, 90], [90, 30]]))
    assert plotkit.optimize_document(twice, dedupe=True).length() == pytest.approx(90)
    plot = plotkit.render({"layers": [{"lines": {"strokes": box, "fit": "none"}}]})
    assert plot.stats.pen_down_mm == pytest.approx(180)


@pytest.mark.parametrize(
    "line",
    [
        "stipple --points 30 --gamma 1.2 --invert --size 1cm hues.png",
        "stipple -n 30 -i -s 1cm hues.png",
        "rect 0 0 1cm 1cm fill-curve -n 4 -k",
        "rect 0 0 1cm 1cm fill-curve --iterations 4 --round 1 --keep",
    ],
)
def test_the_vpype_commands(line):
    assert 0 < max(vpype_cli.execute(line).bounds()) < 39
