import json
import subprocess
import sys

import jsonschema
import pytest
from helpers import ROOT, few, groups, labels
from ruamel.yaml import YAML

import plotkit
from plotkit.cli import plotkit as command_group

CONFIGS = sorted((ROOT / "configs").glob("*.yaml"))


def test_curve_with_pens_taking_turns(run):
    result = run("curve", "-n", "3,5..6", "--color", "red,rgb(0, 0, 255)", "--pen-width", "1mm")
    assert result.code == 0
    assert "curve 5" in result.err
    assert "Wrote curve.svg" in result.err
    assert [g.get("stroke") for g in groups("curve.svg")] == ["#ff0000", "#0000ff", "#ff0000"]
    assert {g.get("stroke-width") for g in groups("curve.svg")} == {"1"}


def test_flags_recipe_and_python_give_the_same_bytes(run, here):
    printed = run("chaos", "carpet", "-n", "300", "--seed", "2", "--page", "a5", "-o", "-", "-q")
    assert printed.err == ""
    (here / "r.yaml").write_text(
        "page: a5\nseed: 2\nlayers:\n- chaos: {shape: carpet, points: 300}"
    )
    run("render", "r.yaml", "-o", "sheets")
    layers = [{"chaos": {"shape": "carpet", "points": 300}}]
    plotkit.render(plotkit.Recipe(page="a5", seed=2, layers=layers)).save("api.svg")
    assert printed.out == (here / "sheets/r.svg").read_text() == (here / "api.svg").read_text()


def test_an_svg_redraws_to_the_same_bytes(run, here):
    run("chaos", "-n", "200", "--seed", "random", "--ratio", "4/7", "--page", "8.5x11in")
    assert run("render", "chaos.svg", "-o", "again.svg").code == 0
    assert (here / "again.svg").read_bytes() == (here / "chaos.svg").read_bytes()
    assert f'version="{plotkit.__version__}"' in (here / "again.svg").read_text()


def test_init_writes_a_recipe_that_renders_and_never_overwrites(run, here):
    assert run("init", "triangles").code == 0
    assert run("render", "triangles.yaml").code == 0
    assert labels("triangles.svg") == ["1 lesson", "2 lesson triangles"]
    assert (here / "triangles.png").exists()
    run("init", "triangles").refused("exists")
    run("init", "crad").refused("Did you mean 'card'?")


@pytest.mark.parametrize(
    ("command", "key"),
    few(
        [
            ("chaos icon -n 20000 --no-shade --seed 6", "coefficients"),
            ("chaos flame -n 300 --no-shade --color navy,#b02438", "transforms"),
            ("curve --fill-text Zoë:#1 -n 8", "Zoë"),
        ],
        "chaos icon -n 20000 --no-shade --seed 6",
        "curve --fill-text Zoë:#1 -n 8",
    ),
)
def test_init_writes_out_a_sheets_recipe(run, here, command, key):
    assert run(*command.split(), "-o", "art/kept.svg").code == 0
    assert run("init", "art/kept.svg").code == 0
    assert key in (here / "art/kept-copy.yaml").read_text(encoding="utf-8")
    assert run("render", "art/kept-copy.yaml").code == 0
    assert (here / "kept-copy.svg").read_bytes() == (here / "art/kept.svg").read_bytes()
    run("init", "lost.svg").refused("lost.svg")


@pytest.mark.parametrize(
    ("args", "words"),
    [
        (["chaos", "carpit"], ["Did you mean 'carpet'?"]),
        (["curve", "-n", "23"], ["--iterations", "0 to 22"]),
        (["curve", "--margin", "200"], ["--margin", "no room"]),
        (["curve", "--color", "redd"], ["--color", "Did you mean 'red'?"]),
        (["curve", "-o", "a.pdf"], ["a.pdf", ".svg"]),
        (["curve", "--set", "pag.size=a3"], ["--set pag.size", "Did you mean 'page'?"]),
        (["render", "nowhere.yaml"], ["nowhere.yaml", "does not exist"]),
    ],
)
def test_bad_input_gets_one_line_and_writes_nothing(run, here, args, words):
    run(*args).refused(*words)
    assert not list(here.iterdir())


def test_a_bad_recipe_gets_file_line_cause_and_suggestion(run, here):
    (here / "r.yaml").write_text("layers:\n  - name: tree\n    chaos:\n      pionts: 5\n")
    run("render", "r.yaml").refused("r.yaml:4", "layers.tree.chaos", "Did you mean 'points'?")


@pytest.mark.parametrize("name", command_group.list_commands(None))
def test_help_has_examples(run, name):
    assert f"plotkit {name}" in run(name, "--help").out.partition("Example")[2]


def test_list_and_version(run):
    listing = run("list").out
    assert all(name in listing for name in ("carpet", "card", "letter", "futural"))
    assert plotkit.__version__ in run("--version").out


def test_the_json_schema_takes_every_example_and_refuses_a_typo(run):
    validator = jsonschema.Draft202012Validator(json.loads(run("schema").out))
    for path in CONFIGS:
        validator.validate(YAML(typ="safe").load(path))
    assert not validator.is_valid({"layers": [{"chaos": {"pionts": 5}}]})


@pytest.mark.parametrize(
    "args", [["--help"], ["curve", "--help"], ["chaos", "--help-all"], ["render", "bad.yaml"]]
)
def test_help_and_recipe_errors_load_nothing_heavy(here, args):
    (here / "bad.yaml").write_text("layers: [{chaos: carpit}]")
    command = [sys.executable, "-X", "importtime", "-m", "plotkit", *args]
    log = subprocess.run(command, capture_output=True, text=True).stderr
    loaded = {line.rpartition("|")[2].strip() for line in log.splitlines()}
    assert "click" in loaded
    assert not loaded & {"numpy", "vpype", "scipy", "numba", "pi_heif"}


@pytest.mark.parametrize(
    ("line", "wanted"),
    [
        ("plotkit ren", "render"),
        ("plotkit chaos ca", "carpet"),
        ("plotkit curve --effort b", "best"),
    ],
)
def test_shell_completion(run, monkeypatch, line, wanted):
    monkeypatch.setenv("_PLOTKIT_COMPLETE", "bash_complete")
    monkeypatch.setenv("COMP_WORDS", line)
    monkeypatch.setenv("COMP_CWORD", str(line.count(" ")))
    assert run().out == f"plain,{wanted}\n"
