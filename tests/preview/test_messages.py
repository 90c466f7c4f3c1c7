"""A message is written once, and is worded for the command line and for the page."""

import ast
import pickle
import re
from string import Formatter

import pytest
from drafts import drafted, header
from helpers import ROOT

from plotkit.errors import InputError, get_message, say
from plotkit.preview import exporting
from plotkit.preview.editing.text import Edit
from plotkit.preview.wire import describe_error
from plotkit.recipe.schema.description import describe_section
from plotkit.recipe.schema.recipe import Recipe
from plotkit.recipe.schema.setup import Setup

LONG = "text: {lines: Much too long, size: 40, shrink: false, wrap: false}"


def list_keys(keys):
    for name, entry in keys.items():
        yield name
        for inner in list_keys(entry.get("keys", {})):
            yield from (inner, f"{name}.{inner}")


def list_calls(*names):
    for path in (ROOT / "src/plotkit").rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Call) and getattr(node.func, "id", "") in names:
                yield node


def test_every_message_names_real_keys_and_has_a_value_for_each_blank():
    named = [getattr(call.args[0], "value", None) for call in list_calls("Key", "Fix")]
    for call in list_calls("say"):
        template, *values = call.args
        if isinstance(template, ast.Constant):
            fields = [field for _, field, *_ in Formatter().parse(template.value)]
            named += fields
            if not any(isinstance(value, ast.Starred) for value in values):
                assert fields.count("") == len(values), template.value
    names = {name for name in named if name and isinstance(name, str)}
    keys = {key for root in (Recipe, Setup) for key in list_keys(describe_section(root))}
    assert names - keys == {"style"}


def test_a_warning_has_keys_for_the_command_line_and_a_button_for_the_page(studio):
    text = f"layers: [curve: 2, {LONG}]"
    typed, *_ = studio.make_source(text).make_job().draw().warnings
    assert typed.startswith("layer 'text': the text overflows its box.")
    assert typed.endswith("Add `shrink: true` to fit it.")
    shown, *_ = drafted(studio, text)["warnings"]
    assert shown["text"].endswith("Turn on “Shrink to fit” to fit it.")
    assert shown["key"] == ["layers", 1, "text"]
    (fix,) = shown["fixes"]
    assert fix["edits"] == [{"path": ["layers", 1, "text", "shrink"], "value": True}]


def test_a_fix_follows_a_remembered_layer_to_its_new_place(studio):
    game = "chaos: {points: 30, compression: 0.3}"
    for place, layers in enumerate([f"[{game}, curve: 2]", f"[curve: 2, {game}]"]):
        ((fix,),) = (x["fixes"] for x in drafted(studio, f"layers: {layers}")["warnings"])
        assert fix["edits"][0]["path"] == ["layers", place, "chaos", "shade"]


@pytest.mark.parametrize(
    "text",
    [
        f"layers: [{LONG}]",
        "layers: [text: 'Seed {seed}']",
        "layers: [text: {lines: Ж, font: futural}]",
        "layers: [chaos: {points: 30, compression: 0.3}]",
        "page: a3\nplotter: grbl\nlayers: [curve: {iterations: 2, shape: rectangle}]",
        "page: {size: a4, margin: 1}\noutput: {formats: hpgl}\nlayers: [curve: {shape: rectangle}]",
        "page: a3\noutput: {gang: a4}\nlayers: [curve: 2]",
    ],
)
def test_the_first_fix_mends_the_matter_and_no_flag_reaches_the_page(studio, text):
    def list_messages(text):
        try:
            return header(exporting.draw_plot(studio.make_source(text)))["warnings"]
        except InputError as error:
            piped = InputError(pickle.loads(pickle.dumps(get_message(error))))
            refusal = describe_error(piped)
            return [{"text": refusal["error"], **refusal}]

    first, *_ = list_messages(text)
    assert not re.search(r"--|`|art\.yaml", first["text"])
    edits = (Edit(**edit) for edit in first["fixes"][0]["edits"])
    assert list_messages(drafted(studio, text, *edits)["text"]) == []


def test_a_users_words_are_never_taken_for_a_flag_a_key_or_a_line(studio):
    name = "Add `shrink: true` --invert {seed} art.yaml:9: "
    text = f"layers: [{{name: '{name}x', curve: 2, place: {{x: -90}}}}]"
    (warning,) = drafted(studio, text)["warnings"]
    assert (name in warning["text"], warning["fixes"]) == (True, [])
    assert say("{} is {size}", name) == f"{name} is `size`"


@pytest.mark.parametrize(
    ("text", "line", "words"),
    [
        ("seed: 1\nlayers:\n- chaos: {density: 2}", 3, "this needs `engrave: true`"),
        ("seed: 1\nlayers: [curve: 2", 2, "Check the indentation"),
        ("extends: base.yaml\nlayers: [curve: 2]", None, "base.yaml:2: Margin: "),
    ],
)
def test_an_error_in_the_text_has_its_line_and_one_elsewhere_its_file(
    studio, recipe, text, line, words
):
    recipe.with_name("base.yaml").write_text("page:\n  margin: -1")
    sheet = drafted(studio, text)
    assert sheet.get("line") == line
    assert words in sheet["error"] and "art.yaml" not in sheet["error"]


def test_a_refusal_names_a_layer_only_if_another_control_led_to_it(studio):
    text = "layers: [{name: far, curve: 2, place: {x: 100}}]"
    own = drafted(studio, text, Edit(path=["layers", 0, "place", "x"], value=300))
    other = drafted(studio, text, Edit(path=["page", "size"], value="a7"))
    assert own["refusal"].startswith("The box starts beyond")
    assert other["refusal"].startswith("Layer 'far': the box starts beyond")
    assert own["key"] == other["key"] == ["layers", 0, "place"]


def test_a_plain_error_is_sent_as_it_is():
    assert describe_error(InputError("me.jpg is {odd}."))["error"] == "me.jpg is {odd}."
