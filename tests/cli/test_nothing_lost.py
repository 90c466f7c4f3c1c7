import errno
import json
import os
import subprocess
import sys
from html.parser import HTMLParser

import pytest
from helpers import few, groups, labels
from PIL import Image

import plotkit

PLOTKIT = [sys.executable, "-m", "plotkit"]
NAMES = [
    "</g>",
    "]]>",
    "a--b",
    "--",
    "{x}",
    "[red]",
    "../up",
    "one\nM3",
    "\x1b[2J",
    "<b>&",
    "😀:x:",
]


@pytest.mark.parametrize(
    "trouble",
    [
        OSError(errno.ENOSPC, "No space left"),
        PermissionError(errno.EACCES, "Denied"),
        KeyboardInterrupt(),
    ],
)
@pytest.mark.parametrize("good_writes", [0, 1])
def test_a_failed_write_leaves_every_previous_file_whole(
    run, here, monkeypatch, trouble, good_writes
):
    run("curve", "--split")
    before = {path: path.read_bytes() for path in here.iterdir()}
    allowed = [None] * good_writes

    def fsync(_):
        if not allowed:
            raise trouble
        allowed.pop()

    monkeypatch.setattr(os, "fsync", fsync)
    assert run("curve", "-n", 2, "--split").code == 1
    assert {path: path.read_bytes() for path in here.iterdir()} == before


def test_a_place_that_cannot_be_written(run, here):
    (here / "file").write_text("")
    run("curve", "-o", "file/a.svg").refused("cannot write", code=1)


def test_a_photo_is_never_overwritten(run, here):
    Image.linear_gradient("L").save("me.png")
    before = (here / "me.png").read_bytes()
    run("photo", "me.png", "-o", "me.png").refused("overwrite")
    run("curve", "--image", "me.png", "-o", "me.png").refused("overwrite")
    assert (here / "me.png").read_bytes() == before


def test_an_input_is_never_overwritten(run, here):
    run("curve", "-o", "art.svg")
    (here / "art.yaml").write_text("layers: [svg: art.svg]")
    (here / "other.yaml").write_text("layers: [curve: 1]")
    before = (here / "art.svg").read_bytes()
    assert "art-redrawn.svg" in run("render", "art.svg").err
    run("render", "art.yaml").refused("overwrite")
    run("render", "art.yaml", "other.yaml", "-o", ".").refused("overwrite")
    run("render", "art.yaml", "--set", "layers=[curve: 1, {svg: art.svg, hidden: yes}]").refused(
        "overwrite"
    )
    for command in ("optimize", "render"):
        run(command, "art.svg", "-o", "art.svg").refused("overwrite", "art.svg")
    run("render", "art.yaml", "-o", "./art.svg").refused("overwrite")
    assert (here / "art.svg").read_bytes() == before


@pytest.mark.parametrize("args", few([["curve", "-n", "14", "-o", "-"], ["schema"], ["list"]]))
def test_a_closed_pipe_ends_quietly(here, args):
    process = subprocess.Popen([*PLOTKIT, *args], stdout=subprocess.PIPE, stderr=subprocess.PIPE)
    process.stdout.close()
    assert process.stderr.read() == b""
    process.wait()


@pytest.mark.parametrize("name", NAMES)
def test_users_text_stays_text(run, here, name):
    recipe = {
        "pens": {name: "red"},
        "layers": [{"name": name, "curve": 1}],
        "output": {"formats": ["svg", "gcode"], "split": True},
    }
    (here / "r.yaml").write_text(json.dumps(recipe))
    shown = name.replace("\n", " ").replace("\x1b", " ")
    result = run("render", "r.yaml", "-o", "one/")
    assert result.err.count(shown.strip()) >= 2
    assert "\x1b" not in result.err
    assert (labels("one/r.svg"), len(groups("one/r.svg"))) == ([f"1 {shown}"], 1)
    code = [
        line for line in (here / "one/r.gcode").read_text("ascii").splitlines() if line[0] != ";"
    ]
    assert "".join(code).count("M3") == 1
    run("render", "one/r.svg", "-o", "one/again.svg")
    assert (here / "one/again.svg").read_bytes() == (here / "one/r.svg").read_bytes()

    (here / "r.yaml").write_text(json.dumps(recipe | {"sweep": {"layers.0.name": [name]}}))
    assert run("render", "r.yaml", "-o", "many/").code == 0
    assert sorted(path.name for path in here.iterdir()) == ["many", "one", "r.yaml"]
    texts = []
    page = HTMLParser()
    page.handle_data = texts.append
    page.feed((here / "many/index.html").read_text(encoding="utf-8"))
    assert f"layers.0.name: {shown}" in texts


def test_saving_from_python_spares_inputs_too(run, here):
    run("curve", "-o", "art-pen.svg")
    plot = plotkit.render({"layers": [{"svg": "art-pen.svg"}], "output": {"split": True}})
    with pytest.raises(plotkit.InputError, match="overwrite"):
        plot.save("art.svg")


@pytest.mark.skipif(sys.platform != "linux", reason="elsewhere, file names are always Unicode")
def test_a_name_that_the_locale_cannot_spell_is_refused_before_anything_is_written(here):
    recipe = "layers: [text: {template: '{guest}'}]\nsweep: {rows: [guest: Ada, guest: Zoë]}"
    (here / "r.yaml").write_text(recipe, encoding="utf-8")
    ascii_only = os.environ | {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    done = subprocess.run([*PLOTKIT, "render", "r.yaml"], env=ascii_only, capture_output=True)
    assert done.returncode == 1
    (message,) = done.stderr.splitlines()
    assert b"UTF-8 locale" in message
    assert not (here / "out").exists()
