"""A file given to the wrong command gets the right command, not a parser's complaint."""

import shutil

import pytest
from helpers import ROOT


@pytest.fixture(autouse=True)
def files(here):
    shutil.copy(ROOT / "tests/frozen/v1/ramp.png", "photo.png")
    shutil.copy(ROOT / "tests/frozen/v1/ramp.png", "disguised.svg")
    shutil.copy(ROOT / "configs/garden.ifs", ".")
    (here / "big photo").write_bytes((ROOT / "configs/coffee.jpg").read_bytes() + bytes(2_000_000))
    (here / "art.pdf").write_bytes(b"%PDF-1.7\n\xe2\xe3\xcf\xd3")
    shutil.copy(ROOT / "tests/sheet/batch/workbooks/party.xlsx", ".")
    (here / "typed.yaml").write_text(r"{\rtf1\ansi layers: [curve: 1]}")
    (here / "r.yaml").write_text("layers: [curve: 1]")


@pytest.mark.parametrize(
    ("args", "words"),
    [
        *(
            ([command, "photo.png"], ["is an image", "curve --image photo.png"])
            for command in ("render", "optimize", "stats", "serve", "curve", "chaos")
        ),
        (["render", "big photo"], ["--image 'big photo'"]),
        (["render", "disguised.svg"], ["is an image, not an SVG"]),
        (["render", "art.pdf"], ["is a PDF"]),
        (["render", "party.xlsx"], ["is a list", "`rows`"]),
        (["render", "typed.yaml"], ["is rich text", "plain text"]),
        (["render", "r.yaml", "--set", "sweep.rows=big photo"], ["is an image, not a list"]),
        (["render", "garden.ifs"], ["chaos --ifs garden.ifs"]),
        (["chaos", "garden.ifs"], ["chaos --ifs garden.ifs"]),
        (["optimize", "r.yaml"], ["plotkit render r.yaml"]),
        (["curve", "out.svg"], ["-o"]),
        (["curve", "6"], ["-n"]),
        (["curve", "circle"], ["--shape"]),
    ],
)
def test_the_real_cause(run, args, words):
    run(*args).refused(*words)


def test_a_command_line_is_not_blamed_with_recipe_keys(run):
    assert run("chaos", "fren").err == "Error: shape: 'fren' is unknown. Did you mean 'fern'?\n"
    diverging = run("chaos", "--maps", "[[2, 0, 0, 2, 0, 1], [2, 0, 0, 2, 1, 0]]")
    assert diverging.err.startswith("Error: this game diverges")
