"""What release 1.2.0 added to a program's means: its names, flags and JSON.

It uses only what the manual showed. What it asks for changes only with a break in the changelog.
"""

import json
import re
import shlex
import shutil
from pathlib import Path

import pytest
import vpype_cli

STORED = Path(__file__).parent / "v1.2"
SMALL = "--page 50x50mm --margin 5 --pen-width 0.8"
PICTURE = "--crop 0,0,90%,90% --levels 9,240 --gamma 1.1 --sharpen 1"
PENS = "--color teal,orange --separate pens --inks 1"
SHEET = (
    "--no-landscape --paper-color ivory --split --merge-pens --pause --registration --refill 9m "
    "--refill-overlap 1 --effort fast --fuse --fuse-distance 1 --dedupe --seam random --travel "
    "--plotter saxi --profile z-axis --device hp7550 --budget 9h --seed 1 --set seed=2 --quiet"
)
COMMANDS = [
    f"photo face.png {SMALL} {SHEET} --gang a6 --output a.svg",
    f"photo face.png {SMALL} {PICTURE} --style engraving --invert --shape circle -o a.png",
    f"photo face.png {SMALL} {PENS} --style line --no-invert --landscape",
    f"photo face.png {SMALL} --style dots --tile a7 --tile-border 9 --tile-overlap 1",
    f"engrave face.png {SMALL} {PICTURE} {PENS} {SHEET}",
    f"engrave {SMALL} --tone linear --tone-angle 9 --fill-text B --fill-font sans",
    f"engrave {SMALL} --fill badge.svg --fill-colors --fill-rule painted",
    f"curve {SMALL} --image face.png --detail 1",
    f"curve {SMALL} -n 7 --fill badge.svg --no-fill-colors --fill-rule nested",
    f"stipple face.png {SMALL} --join --join-distance 3",
    f"stipple {SMALL} -n 50 --no-join --fill badge.svg --fill-colors",
    f"chaos {SMALL} --shade --join --join-distance 3 --no-engrave",
    *(f"curve -n 1 --margin 2 --page {paper}" for paper in ("a10", "a7", "b5", "c6", "dl")),
    *(f"init {name} -o new/" for name in ("engraving", "folds", "marker", "shell")),
]
EDITION = "layers: [curve: 1]\nsweep: {layers.curve.curve.iterations: 1..2}\n"


@pytest.fixture(autouse=True)
def files(here):
    shutil.copytree(STORED, here, dirs_exist_ok=True)
    return set(here.iterdir())


@pytest.mark.parametrize("line", COMMANDS)
def test_commands_write_files(run, here, files, line):
    result = run(*shlex.split(line))
    assert result.code == 0, result.err
    assert set(here.iterdir()) > files


def test_gcode_has_its_origin_start_and_end(run, here):
    keys = "output: {gcode: {profile: marlin, origin: [100, 200], start: G28, end: [M84, M300]}}"
    (here / "a.yaml").write_text(f"page: {{size: 50x50mm, margin: 5}}\nlayers: [curve: 1]\n{keys}")
    assert run("render", "a.yaml", "-o", "a.gcode").code == 0
    code = (here / "a.gcode").read_text()
    drawn = re.findall(r"(?m)^G1 X([\d.]+) Y([\d.]+)", code)
    assert drawn and all(100 < float(x) < 150 and 200 < float(y) < 250 for x, y in drawn)
    assert code.index("G28") < code.index("G1 X")
    assert code.rindex("G1 X") < code.rindex("M84") < code.index("M300")


def test_the_manifest_tells_how_well_a_picture_is_matched(run, here):
    (here / "a.yaml").write_text("page: 50x50mm\nlayers: [engrave: face.png]\nsweep: {seed: 1..2}")
    assert run("render", "a.yaml", "-j", 1).code == 0
    (match,) = json.loads((here / "out/manifest.json").read_text())["sheets"][0]["matches"]
    assert match.keys() >= {"layer", "tone", "detail", "advice"}
    assert match["layer"] == "engrave" and 0 < match["detail"] < 1


@pytest.mark.parametrize(
    "line",
    [
        "engrave --pen-width 0.3mm --density 0.8 --smooth 0.2 --angle 9 --gamma 1.2 --invert "
        "--size 1cm face.png",
        "engrave -a 9 -i -s 1cm face.png",
    ],
)
def test_the_vpype_command(line):
    assert 0 < max(vpype_cli.execute(line).bounds()) < 39
