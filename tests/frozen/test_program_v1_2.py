"""What release 1.2.0 added to a program's means: its names, flags, JSON and routes.

Never change what this file asks for. It uses nothing private, and later releases may only add.
"""

import json
import re
import shlex
import shutil
import signal
import subprocess
import sys
from pathlib import Path
from urllib.request import ProxyHandler, build_opener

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
    keys = "output: {gcode: {origin: [100, 200], start: G28, end: [M84, M300]}}"
    (here / "a.yaml").write_text(f"page: {{size: 50x50mm, margin: 5}}\nlayers: [curve: 1]\n{keys}")
    assert run("render", "a.yaml", "-o", "a.gcode").code == 0
    code = (here / "a.gcode").read_text()
    drawn = re.findall(r"(?m)^G1 X([\d.]+) Y([\d.]+)", code)
    assert drawn and all(100 < float(x) < 150 and 200 < float(y) < 250 for x, y in drawn)
    assert code.index("G28") < code.index("G1 X")
    assert code.rindex("G1 X") < code.index("M84") < code.index("M300")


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


@pytest.fixture
def api():
    serve = ["-m", "plotkit", "serve", "--port", "0", "--no-open"]
    server = subprocess.Popen([sys.executable, *serve], stderr=subprocess.PIPE, text=True)
    url = re.search(r"http\S+", server.stderr.readline())[0]

    def ask(route, body=None):
        content = json.dumps(body).encode() if isinstance(body, dict) else body
        return build_opener(ProxyHandler({})).open(f"{url}api/{route}", content, 120).read()

    yield ask
    server.send_signal(signal.SIGINT)
    server.communicate(timeout=30)


def header(content):
    return json.loads(content[4 : 4 + int.from_bytes(content[:4], "little")])


def test_the_routes_of_the_preview(api):
    assert json.loads(api("start")).keys() >= {"papers", "encodings", "compiling"}
    held = json.loads(api("file?name=list.csv", b"name\nAda\nBo\n"))
    assert held == {"kind": "list", "name": "list.csv"}
    starts = {"photo": "face.png", "logo": "badge.svg", "name": "Ada", "list": "list.csv"}
    for kind, given in (starts | {"surprise": ""}).items():
        new = json.loads(api("new", {"kind": kind, "given": given}))
        assert new["layer"] and given in new["text"] and "notice" in new
    for kind in ("logo", "list"):
        added = json.loads(api("add", {"text": EDITION, "kind": kind, "file": starts[kind]}))
        assert starts[kind] in added["text"]

    drafts = [header(api("draft", {"text": EDITION, "sheet": k})) for k in (0, 1)]
    assert [(x["sheets"], x["layers"][0]["pointCount"]) for x in drafts] == [(2, 5), (2, 9)]
    first, second = (header(api("time", {"text": EDITION, "sheet": k})) for k in (0, 1))
    assert 0 < first["seconds"] < second["seconds"]
    assert header(api("time", {"text": EDITION, "ink": True}))["layers"]

    photo = "page: 50x50mm\nlayers: [curve: {image: face.png}]\n"
    edit = {"path": ["layers", 0, "mark"], "value": "engraving"}
    draft = header(api("draft", {"text": photo, "edits": [edit], "mend": True}))
    (layer,) = draft["recipe"]["layers"]
    assert layer["engrave"]["image"] == "face.png"
