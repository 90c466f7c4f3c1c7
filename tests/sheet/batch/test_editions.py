"""Numbered sheets, and sweeps whose values move in step."""

import json
from pathlib import Path

import pytest
from helpers import drawn, svg_layers

import plotkit

CARDS = """
page: a6
layers:
  - {name: dots, chaos: {points: 5}}
  - {name: words, text: {template: "{guest} {index}/{count} · {seed}", size: 4}}
sweep: {rows: guests.csv}
"""
GUESTS = 'Guest,Seed\nZoë,4\n"Smith, Jo",9\n'


def listed(strokes):
    return [stroke.round(3).tolist() for stroke in strokes]


def words_of(path):
    return listed(svg_layers(path)[-1])


def as_typed(text, size=4):
    (strokes,) = drawn({"text": {"lines": text, "size": size}}, page="a6")
    return listed(strokes)


@pytest.fixture
def cards(run, here):
    def cards(table=GUESTS, *flags, recipe=CARDS):
        (here / "cards.yaml").write_text(recipe, encoding="utf-8")
        (here / "guests.csv").write_bytes(table if isinstance(table, bytes) else table.encode())
        return run("render", "cards.yaml", "-j", 1, *flags)

    return cards


def values():
    sheets = json.loads(Path("out/manifest.json").read_text())["sheets"]
    return [tuple(sheet["values"].values()) for sheet in sheets]


def test_each_sheet_has_its_own_words_and_redraws_with_them(cards, run, here):
    assert cards().code == 0
    assert words_of("out/cards_1-Zoë.svg") == as_typed("Zoë 1/2 · 4")
    second = here / "out/cards_2-Smith, Jo.svg"
    assert words_of(second) == as_typed("Smith, Jo 2/2 · 9")
    (here / "guests.csv").unlink()
    run("render", second, "-o", "again.svg")
    assert (here / "again.svg").read_bytes() == second.read_bytes()
    run("render", second, "--seed", 5, "-o", "again.svg")
    assert words_of("again.svg") == as_typed("Smith, Jo 2/2 · 5")


def test_a_template_takes_padding_short_keys_and_doubled_braces(cards):
    recipe = """
page: a6
layers:
  - {name: dots, chaos: {points: 5}}
  - text: {template: "{name} {{{index:02}}} {points} {page.margin}", size: 4}
sweep: {layers.dots.chaos.points: [5, 7]}
output: {name: "{index}of{count}"}
"""
    assert cards(recipe=recipe).code == 0
    assert words_of("out/2of2.svg") == as_typed("cards {02} 7 15")


def test_braces_in_a_cell_are_only_braces(cards):
    assert cards("guest\n{seed}\n").code == 0
    assert words_of("out/cards_1-{seed}.svg") == as_typed("{seed} 1/1 · 0")


def test_a_longer_edition_is_numbered_afresh(cards):
    cards()
    cards(GUESTS + "Li,1\n")
    assert words_of("out/cards_1-Zoë.svg") == as_typed("Zoë 1/3 · 4")


def test_without_its_sweep_a_recipe_shows_the_first_rows_words(cards):
    cards(GUESTS, "--dry-run")
    (path,) = plotkit.render("cards.yaml").save("one.svg")
    assert words_of(path) == as_typed("Zoë 1/2 · 0")


@pytest.mark.parametrize(("text", "warns"), [("{index}/9", True), ("{x} {1, 2}", False)])
def test_lines_warn_of_what_looks_like_a_field(text, warns):
    warnings = plotkit.render({"layers": [{"text": text}]}).warnings
    assert ("template" in " ".join(warnings)) == warns


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({"template": "{indx}"}, "{index}"),
        ({"template": "{plotter.model}"}, "no value"),
        ({"template": "{seed:x}"}, "pad"),
        ({"template": "a", "lines": "b"}, "Keep one"),
    ],
)
def test_bad_templates(keys, cause):
    with pytest.raises(plotkit.InputError) as error:
        plotkit.render({"layers": [{"text": keys}]})
    assert cause in str(error.value)


@pytest.mark.parametrize(
    "table",
    [
        GUESTS.replace("\n", "\r\n").encode("utf-8-sig"),
        "Guest;Seed\r\nZoë;4\r\nSmith, Jo;9\r\n;\r\n".encode(),
        "Guest\tSeed\nZoë\t4\nSmith, Jo\t9".encode("utf-16"),
        b"sep=;\n" + "Guest;Seed\nZoë;4\nSmith, Jo;9".encode(),
        'Our wedding,,\n\n Guest , Seed ,\n\nZoë, 4.0,\n"Smith, Jo",9,\n,,\n',
        "Our wedding\n" + GUESTS,
    ],
)
def test_tables_as_spreadsheets_save_them(cards, table):
    assert cards(table, "-q").err == ""
    assert values() == [(4, "Zoë"), (9, "Smith, Jo")]


def test_one_column_keeps_its_commas(cards):
    cards("guest\nSmith, Jo\nO'Neil; Al\n")
    assert values() == [("Smith, Jo",), ("O'Neil; Al",)]


def test_an_empty_cell_keeps_the_recipes_value_and_an_idle_column_is_named(cards):
    result = cards("guest,seed,sead\nAda,,1\nBo,3\n", recipe=CARDS + "seed: 8")
    assert "uses these columns: sead" in result.err
    assert values() == [(8, "Ada"), (3, "Bo")]


def test_an_empty_cell_leaves_its_line_blank(cards):
    recipe = CARDS.replace("{guest} {index}/{count} · {seed}", "{guest}")
    assert cards("seed,guest\n1,\n2,Bo\n", recipe=recipe).code == 0
    assert [len(svg_layers(f"out/cards_{n}-{n}.svg")) for n in (1, 2)] == [1, 2]


def test_a_card_with_nothing_but_an_empty_cell_is_refused(cards):
    recipe = 'layers: [text: {template: "{guest}"}]\nsweep: {rows: guests.csv}'
    cards("seed,guest\n1,\n2,Bo\n", recipe=recipe).refused("guests.csv:2", "nothing under 'guest'")
    assert not Path("out").exists()


def test_the_command_line_outranks_a_column(cards):
    cards(GUESTS, "--seed", 2)
    assert values() == [(2, "Zoë"), (2, "Smith, Jo")]


def test_typed_rows_move_in_step_and_cross_with_other_keys(cards):
    recipe = """
layers: [{name: w, text: x}]
sweep:
  rows: [{layers.w.text.lines: Ada, seed: 3}, {layers.w.text.lines: Bo, seed: 5}]
  page.margin: [10, 20]
"""
    cards(recipe=recipe)
    assert values() == [("Ada", 3, 10), ("Ada", 3, 20), ("Bo", 5, 10), ("Bo", 5, 20)]


def test_a_table_is_found_beside_the_recipe_that_names_it(run, here):
    (here / "common").mkdir()
    (here / "common/base.yaml").write_text(CARDS, encoding="utf-8")
    (here / "common/guests.csv").write_text(GUESTS, encoding="utf-8")
    (here / "r.yaml").write_text("extends: common/base.yaml")
    assert "r_1-Zoë.svg" in run("render", "r.yaml", "--dry-run").out


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ("guest,seed\nAda,1\nBo,x\n", ("guests.csv:3", "'x'")),
        ("guest,seed\nSmith, Jo,1\n", ("guests.csv:2", "quotes")),
        ('guest,seed\n"Ada,1\nBo,2\n', ("guests.csv:2", "never closed")),
        ("guest,Guest\na,b\n", ("guests.csv:1", "two columns")),
        ("guest,layers.dost.chaos.points\na,1\n", ("guests.csv:1", "'dots'")),
        ("who,what\na,b\n", ("no column",)),
        ("guest,seed\n", ("no rows",)),
        (b"PK\x03\x04", ("is damaged",)),
        ("guest\n" + "a\n" * 10_001, ("limit",)),
    ],
    ids=range(9),
)
def test_bad_tables(cards, here, table, words):
    cards(table).refused(*words)
    assert not (here / "out").exists()


def test_a_gang_is_not_named_after_one_guest_and_old_gangs_are_moved_aside(run, here):
    recipe = "page: a6\nlayers: [text: {template: '{guest}'}]\nsweep: {rows: list.csv}\n"
    (here / "party.yaml").write_text(recipe + "output: {name: '{guest}', gang: a4}")
    (here / "list.csv").write_text("guest\nA\nB\nC\nD\nE\n")
    run("render", "party.yaml", "-j", 1)
    assert {path.stem for path in here.glob("out/*.svg")} == {"party-gang-1", "party-gang-2"}
    (here / "list.csv").write_text("guest\nA\nB\n")
    run("render", "party.yaml", "-j", 1)
    assert {path.stem for path in here.glob("out/*.svg")} == {"party-gang-1"}
