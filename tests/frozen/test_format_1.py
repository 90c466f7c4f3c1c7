"""A recipe of format 1 opens with the defaults that it was made with.

Release 1.2.0 drew each SVG named here, which is both a stored recipe and the ink it must give.
"""

from pathlib import Path

import pytest
from frozen_ink import assert_the_same_ink

import plotkit
from plotkit.preview.editing.studio import Studio

FROZEN = Path(__file__).parent / "v1.2"
OLD_LETTERING = "layers: [text: Hello]\n"


@pytest.fixture(autouse=True)
def _input_from_another_folder(here):
    (here / "two-pens.svg").write_bytes((FROZEN / "../v1.1/two-pens.svg").read_bytes())


@pytest.mark.parametrize("name", ["defaults.yaml", "defaults.svg", "negative.yaml", "negative.svg"])
def test_old_defaults_stand_through_any_number_of_redrawings(here, name):
    stored = (FROZEN / name).with_suffix(".svg")
    plot = plotkit.render(FROZEN / name)
    assert plot.recipe.version == 2
    assert_the_same_ink(plot.save("once.svg")[0], stored)
    assert_the_same_ink(plotkit.render("once.svg").save("twice.svg")[0], stored)


@pytest.mark.parametrize("style", ["engraving", "line", "dots"])
def test_a_stored_photo_keeps_its_choices(here, style):
    stored = FROZEN / f"photo-{style}.svg"
    assert_the_same_ink(plotkit.render(stored).save("now.svg")[0], stored, reach=3, share=0.03)


def test_init_writes_the_old_defaults_out(run, here):
    assert run("init", FROZEN / "defaults.svg", "-o", "copy.yaml").code == 0
    assert (here / "copy.yaml").read_text().startswith("version: 2")
    assert_the_same_ink(plotkit.render("copy.yaml").save("now.svg")[0], FROZEN / "defaults.svg")


def test_init_writes_every_piece_of_a_ganged_sheet(run, here):
    run("init", FROZEN / "cards-gang-1.svg", "-o", "cards.yaml")
    assert run("render", "cards.yaml", "-o", "again.svg").code == 0
    assert_the_same_ink(here / "again.svg", FROZEN / "cards-gang-1.svg")


def test_a_stored_machine_is_kept(run, here):
    assert run("render", FROZEN / "machine.svg", "-o", "a.gcode").code == 0
    assert "Z5" in (here / "a.gcode").read_text()


def test_every_example_of_the_release_opens(run):
    result = run("render", FROZEN / "examples", "--dry-run")
    assert result.code == 0, result.err
    assert result.out.count(".svg") >= len(list(FROZEN.glob("examples/*.yaml"))) == 43


@pytest.mark.parametrize(
    ("base", "own", "shrinks"),
    [
        ("page: a5", OLD_LETTERING, True),
        ("page: a5", "version: 1\n" + OLD_LETTERING, False),
        ("version: 1\npage: a5", OLD_LETTERING, True),
        ("version: 1\n" + OLD_LETTERING, "version: 2", False),
        ("version: 1\n" + OLD_LETTERING, "page: a5", False),
        (OLD_LETTERING, "version: 1", False),
        ("version: 2\n" + OLD_LETTERING, "version: 1", True),
    ],
)
def test_the_file_that_holds_the_layers_decides_their_defaults(here, base, own, shrinks):
    (here / "base.yaml").write_text(base)
    (here / "own.yaml").write_text(f"extends: base.yaml\n{own}")
    assert plotkit.render("own.yaml").recipe.layers[0].text.shrink is shrinks


def test_what_a_sweep_or_a_flag_adds_gets_the_old_defaults_too(run, here):
    (here / "a.yaml").write_text("version: 1\nlayers: [curve: 5]")
    run("render", "a.yaml", "--set", f"layers.0.curve.fill={FROZEN / 'badge.svg'}")
    assert plotkit.render("a.svg").recipe.layers[0].curve.fill.rule == "nested"


def test_what_the_preview_adds_gets_the_new_defaults(here):
    text = f"version: 1  # Mine\n{OLD_LETTERING}"
    (here / "a.yaml").write_text(Studio(None).add_layer(text, "text", None, "").text)
    assert "# Mine" in (here / "a.yaml").read_text()
    assert [x.text.shrink for x in plotkit.render("a.yaml").recipe.layers] == [False, True]
