"""Recipes as people type and save them: the same meaning, or file, line and cause."""

import codecs

import pytest

import plotkit
from plotkit.recipe.loading import load_one_recipe

CLEAN = """\
page: {size: a4, landscape: true}
seed: 10
pens:
  thé:
    color: "#00cc00"
    width: 0.3mm
layers:
  - name: Été 2024
    chaos:
      shape: triangle
      points: 100000
"""


@pytest.fixture
def read(here):
    def read(content, name="r.yaml"):
        (here / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        return load_one_recipe(here / name).validate()

    return read


@pytest.mark.parametrize(
    "content",
    [
        CLEAN.encode("utf-8-sig"),
        CLEAN.encode("utf-16"),
        codecs.BOM_UTF16_BE + CLEAN.encode("utf-16-be"),
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace("\n", "\r"),
        CLEAN.replace("\n", " \t\n"),
        CLEAN.replace(": ", ":\u00a0"),
        CLEAN.replace("é", "e\u0301"),
        f"---\n{CLEAN}...\n",
    ],
)
def test_however_it_was_saved(read, content):
    assert read(content, "mon été.YML") == read(CLEAN)


@pytest.mark.parametrize(
    ("clean", "typed"),
    [
        ("a4", "A4"),
        ("triangle", "Triangle"),
        ("color", "colour"),
        ("layers", "Layers"),
        ("points", "POINTS"),
        *(("0.3mm", width) for width in ("0.3 mm", "0,3mm", ".3", "0.03cm", "0.3MM", "3e-1")),
        *(("100000", n) for n in ("1e5", "100_000", "100,000", "100k", "100 000", "0.1M", "'1e5'")),
        *(("true", yes) for yes in ("yes", "Yes", "on", "TRUE")),
        ("seed: 10", "seed: 010"),
        *(('"#00cc00"', c) for c in ("#00cc00", "#00CC00  # green", "#0c0", "00cc00", "“#00cc00”")),
        ("Été 2024", "‘Été 2024’"),
        ('\n    color: "#00cc00"\n    width: 0.3mm', " {color: #00cc00, width: 0,3mm}"),
        ('\n    color: "#00cc00"\n    width: 0.3mm', " #00cc00"),
        ("\n      shape: triangle\n      points: 100000", " {points: 100,000, shape: triangle}"),
    ],
)
def test_however_it_was_spelt(read, clean, typed):
    assert read(CLEAN.replace(clean, typed)) == read(CLEAN)


@pytest.mark.parametrize(
    ("size", "mm"),
    [
        ("Letter", (215.9, 279.4)),
        ("8.5x11in", (215.9, 279.4)),
        ('8.5" x 11"', (215.9, 279.4)),
        ("210 × 297 mm", (210, 297)),
        ("29,7X21cm", (297, 210)),
        ("192pxx384px", (50.8, 101.6)),
    ],
)
def test_paper_sizes(read, size, mm):
    assert read(f"page: {size}\nlayers: [curve: 1]").page.dimensions == mm


def test_words_that_yaml_would_take_for_other_things(read):
    recipe = read(
        "pens: {no: 001100, 1: 1e5000}\nlayers:\n"
        "- {name: 2024, pen: no, text: 007}\n- {name: no, pen: 1, curve: }\noptimize: {effort: off}"
    )
    assert [(x.name, x.pen) for x in recipe.layers] == [("2024", ("no",)), ("no", ("1",))]
    assert [pen.color for pen in recipe.pens.values()] == ["#001100", "#1e5000"]
    assert (recipe.layers[0].text.lines, recipe.optimize.effort) == (("007",), "off")


def test_text_that_only_looks_like_a_colour_or_holds_tabs_is_kept(read):
    recipe = read(
        "layers:\n- text: |\n    color: #00cc00\n    a\tb\n- curve: #faded out\n    round: 1"
    )
    assert recipe.layers[0].text.lines == ("color: #00cc00\na\tb\n",)
    assert recipe.layers[1].curve.round == 1


@pytest.mark.parametrize(
    ("clean", "typed", "line", "words"),
    [
        ("      points", "\tpoints", 11, "tab"),
        ("points: 100000", "shape: carpet", 11, "duplicate key 'shape'"),
        ("points: 100000", "Shape: carpet", 11, "given twice"),
        ("points", "pionts", 11, "Did you mean 'points'"),
        ("100000", "100.000", 11, "two numbers"),
        ("100000", "1,5", 11, "whole number"),
        ("100000", "", 11, "missing"),
        ("0.3mm", "1,000mm", 6, "could mean"),
        ("0.3mm", "0.3 furlongs", 6, "unknown unit"),
        *(("0.3mm", bad, 6, "not a") for bad in (".nan", "NaN", ".inf", "inf", "1e999")),
        *(("0.3mm", bad, 6, "out of range") for bad in ("0", "-1mm")),
        ('"#00cc00"', "#00cc0", 5, "quotes"),
        ("Été 2024", "“Été", 8, "curly"),
        ("Été 2024", "Print #1", 8, "comment"),
        ("a4", "0x100mm", 1, "side of the paper"),
        ("true}", "true, margin: 105}", 1, "no room"),
        ("true}", "true", 1, "brackets"),
        ("seed: 10", "version: 3\nglitter: yes", 2, "Upgrade"),
        ("seed: 10", "extends: r.yaml", 2, "loop"),
        ("seed: 10", "seed: !!python/object/apply:os.getpid []", 2, "tag"),
        ("seed: 10", "sweep: {seed: [5,000, 20,000]}", 2, "one number or two"),
        ("    chaos:", "    pen: the\n    chaos:", 9, "Did you mean 'thé'"),
        (CLEAN, "# nothing yet\n", 1, "empty"),
        (CLEAN, f"```yaml\n{CLEAN}```", 1, "copied along"),
        (CLEAN, "just some words", 1, "expected keys"),
    ],
)
def test_mistakes_get_file_line_and_cause(read, clean, typed, line, words):
    with pytest.raises(plotkit.InputError, match=rf"r\.yaml:{line}: .*{words}"):
        read(CLEAN.replace(clean, typed))


def test_a_mistake_in_a_base_is_reported_there(read, here):
    (here / "base.yaml").write_text("\npage: {size: a44}")
    with pytest.raises(plotkit.InputError, match=r"base\.yaml:2: page\.size"):
        read("extends: base.yaml\nlayers: [curve: 1]")


@pytest.mark.parametrize(
    "recipe", [None, 5, [], {}, {"layers": [5]}, {"layers": [{"curve": float("nan")}]}]
)
def test_python_callers_get_plotkits_own_error(recipe):
    with pytest.raises(plotkit.InputError):
        plotkit.render(recipe)
    with pytest.raises(plotkit.InputError):
        plotkit.Recipe(layers=recipe)


@pytest.mark.parametrize(
    ("name", "encoding"), [("Снежинка", "cp1251"), ("Věra", "cp1250"), ("Été", "cp1252")]
)
def test_a_recipe_that_is_not_unicode_stops_at_its_line(read, name, encoding):
    with pytest.raises(plotkit.InputError, match=r"r\.yaml:2: .*UTF-8"):
        read(f"layers:\r\n- {{name: {name}, curve: 1}}".encode(encoding))


def test_so_does_a_fractint_file(run, here):
    (here / "a.ifs").write_bytes("; Mine\nfougère { .5 0 0 .5 0 0 1 }".encode("cp437"))
    run("chaos", "--ifs", "a.ifs").refused("a.ifs:2", "UTF-8")


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("template: Table #{table}", "comment"),
        ("template: Print #1", "comment"),
        ("lines: Share it with #AdaAndTom", "comment"),
        ("template: {guest}", "brace"),
        ("template: {guest} at {table}", "brace"),
    ],
)
def test_words_that_need_quotes_are_never_cut_short(read, words, cause):
    with pytest.raises(plotkit.InputError, match=rf"r\.yaml:3: .*{cause}.*quotes"):
        read(f"layers:\n- text:\n    {words}\n")
