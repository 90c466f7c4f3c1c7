"""A dropped list: what its table shows is what the recipe then draws."""

import pytest

from plotkit.errors import InputError
from plotkit.preview.app import word_table
from plotkit.preview.editing.controls import edit_recipe
from plotkit.preview.editing.lists import show_table
from plotkit.preview.editing.studio import Studio
from plotkit.preview.editing.text import Edit
from plotkit.recipe.loading import load_one_recipe
from plotkit.recipe.sweep import read_sweep, settle_recipe

GUESTS = "Guest,Table\nAda,1\nTom,2"


class Desk:
    """Drops lists as the page does, and reads the result as `plotkit render` does."""

    def __init__(self, folder):
        self.folder, self.studio, self.text = folder, Studio(None), ""

    def shows(self, content, file="list.csv", **choice):
        (self.folder / file).write_bytes(content.encode() if isinstance(content, str) else content)
        return show_table(self.studio.make_source(self.text), file, choice)

    def drops(self, content, file="list.csv", **choice):
        shown = self.shows(content, file, **choice)
        layer = choice.get("layer", "")
        self.text = self.studio.add_layer(self.text, "list", file, layer, shown["choice"]).text
        assert len(self.cards()) == shown["review"]["sheets"]
        return shown

    def types(self, words, key="lines"):
        source = self.studio.make_source(self.text)
        edits = [Edit(path=["layers", 0, "text", key], value=[words])]
        self.text = edit_recipe(source, edits)[0].text

    def cards(self):
        (self.folder / "design.yaml").write_text(self.text, encoding="utf-8")
        sheets = map(settle_recipe, read_sweep(load_one_recipe(self.folder / "design.yaml")))
        texts = ([layer.text for layer in sheet.layers if layer.text] for sheet in sheets)
        return ["|".join(x for text in own for x in text.template or text.lines) for own in texts]


@pytest.fixture
def desk(here):
    return Desk(here)


@pytest.mark.parametrize(
    ("content", "cards"),
    [
        ("Attendee,Table\nZoë,1\nGuest,1\nAda,2", ["Zoë", "Guest", "Ada"]),
        ("Who,Table\nZoë,1\nBo,1\nGuest,1\nAda,2", ["Zoë", "Bo", "Guest", "Ada"]),
        ("Zoë Müller\nKing, Ada\nBo", ["Zoë Müller", "King, Ada", "Bo"]),
        ("Guest\nAda\nGuest\nBo", ["Ada", "Guest", "Bo"]),
        ("Guest,1\nAda,1", ["Guest", "Ada"]),
        ("1;Ada;1,5\n2;Bo;2,5", ["Ada", "Bo"]),
        ("id,first_name,last_name\n1,Ada,King\n2,Bo,Li", ["Ada King", "Bo Li"]),
        ("Nr,E-Mail,Wer\n1,a@b.c,Ada", ["Ada"]),
        ("Our party\n\nName\tSeat\nAda\t1", ["Ada"]),
        ("Name:,Seat\nAda,1\nBo,2", ["Ada", "Bo"]),
        ("Name,Name\nAda,King", ["Ada"]),
        ("Name\nAda\nОльга", ["Ada", "Ольга"]),
    ],
)
def test_the_first_marks_give_every_guest_a_card(desk, content, cards):
    notes = desk.drops(content)["review"]["notes"]
    assert desk.cards() == cards
    assert all(kind == "skipped" for kind, _ in notes.values())


@pytest.mark.parametrize(
    ("choice", "cards"),
    [
        ({"heading": 1, "columns": {"": [1, 0]}}, ["King Ada", "Li Bo"]),
        ({"heading": 0, "columns": {"": [1]}}, ["Příjmení", "King", "Li"]),
        ({"heading": 2}, ["Bo"]),
    ],
)
def test_the_users_marks_reach_the_recipe_and_are_shown_again(desk, choice, cards):
    content = "Jméno,Příjmení\nAda,King\nBo,Li"
    first = desk.drops(content, **choice)["choice"]
    assert desk.cards() == cards
    text, again = desk.text, desk.drops(content)["choice"]
    assert again["heading"] == first["heading"] and desk.text == text
    assert list(again["columns"].values()) == list(first["columns"].values())


def test_each_row_without_a_sheet_has_its_cause_and_faults_can_be_left_out(desk):
    content = "Party,\n,\nGuest,Table\nAda,1\n#N/A,2\n,3\nGuest,Table\n李明,2\nBo,1,x\nTotal,6"
    shown = desk.shows(content)
    assert [row[0] for row in shown["rows"]] == [1, *range(3, 11)]
    kinds = {line: kind for line, (kind, _) in shown["review"]["notes"].items()}
    assert kinds == {1: "skipped", 7: "skipped", 8: "lacking"} | dict.fromkeys(
        (5, 6, 9, 10), "fault"
    )
    with pytest.raises(InputError, match="csv:5: '#N/A'"):
        desk.drops(content)
    desk.drops(content, skip=[4, 5, 6, 9, 10])
    assert desk.cards() == ["Ada", "李明"]
    desk.shows(content.replace("#N/A", "Cy"))
    assert desk.cards() == ["Ada", "Cy", "李明"]


def test_the_encoding_is_asked_for_with_the_names_in_each(desk):
    content = "Guest\nAda\nVěra".encode("cp1250")
    shown = desk.shows(content)
    assert (shown["review"], shown["rows"][2]) == (None, [3, "V\ufffdra"])
    assert [shown["encodings"][x] for x in ("western", "central-european")] == ["Vìra", "Věra"]
    desk.drops(content, encoding="central-european")
    assert desk.cards() == ["Ada", "Věra"]
    desk.drops("Guest\nZoë")
    assert desk.cards() == ["Zoë"]


@pytest.mark.parametrize("key", ["lines", "template"])
def test_a_list_fills_a_message_and_keeps_it(desk, key):
    desk.text = f"layers: [text: {{{key}: ['Dear {{Guest}},', 'table {{table:02}}, {{index}}']}}]"
    desk.drops(GUESTS, layer="text")
    assert desk.cards() == ["Dear Ada,|table 01, 1", "Dear Tom,|table 02, 2"]


@pytest.mark.parametrize(
    ("words", "choice", "card"),
    [
        ("Hello", {}, "Ada"),
        ("Hello", {"replaces": False}, "Hello|Ada"),
        ("Thank you for coming", {}, "Thank you for coming|Ada"),
    ],
)
def test_names_take_the_place_only_of_a_stand_in(desk, words, choice, card):
    desk.text = f"layers: [text: {words}]"
    desk.drops(GUESTS, layer="text", **choice)
    assert desk.cards()[0] == card


def test_a_second_list_is_asked_for_its_columns(desk):
    desk.text = (
        "layers: [text: {template: 'Dear {name}, at {Table}'}]\noutput: {name: '{name}-{Table}'}"
    )
    desk.drops("Name,Table\nAda,1")
    second = "Seat,First name,Surname\n7,Bo,Li"
    shown = desk.shows(second, "b.csv")
    assert (shown["unmatched"], shown["unanswered"]) == (["{name}", "{Table}"], ["{Table}"])
    with pytest.raises(InputError, match=r"which column of b\.csv is \{Table\}"):
        desk.drops(second, "b.csv")
    desk.drops(second, "b.csv", columns={"{Table}": [0]})
    assert desk.cards() == ["Dear Bo Li, at 7"]
    assert "{name}-{Seat}" in desk.text


def test_a_column_by_letter_is_not_taken_over_by_a_second_list(desk):
    desk.drops("Ada\nBo")
    desk.drops("7,Cy\n8,Di", "b.csv")
    assert desk.cards() == ["Cy", "Di"]


def test_typed_blanks_are_filled_in_if_they_can_be(desk):
    desk.text = "layers: [text: Hello]"
    desk.types("No. {index} :-}")
    assert desk.cards() == ["No. 1 :-}}"]  # A settled template still doubles its braces.
    desk.types("Dear {Guest}", "template")
    assert desk.cards() == ["Dear {Guest}"]
    desk.drops(GUESTS)
    desk.text = desk.studio.add_layer(desk.text, "text", None, "").text
    swap = Edit(path=["layers", 0], to=1)
    desk.text = edit_recipe(desk.studio.make_source(desk.text), [swap])[0].text
    desk.types("Table {Table}")
    assert desk.cards() == ["Table 1|Dear Ada", "Table 2|Dear Tom"]
    for field, words in (("Tabel", "Did you mean 'Table'"), ("name", "no column called name")):
        with pytest.raises(InputError, match=words):
            desk.types(f"{{{field}}}", "template")


def test_a_column_that_would_stop_the_edition_is_told_with_the_table(desk):
    desk.text = "layers: [text: Hello]"
    desk.shows("Name,Budget\nZoë,50\nОльга,20")
    review = word_table(desk.studio.make_source(desk.text), "list.csv", {"layer": "text"})["review"]
    assert "rename the column" in review["trouble"]
    assert "Set “Font” to cyrillic" in review["notes"][3][1]


def test_a_list_of_keys_needs_no_names(desk):
    desk.text = "layers: [chaos: {points: 50}]"
    desk.drops("seed\n4\n5")
    assert [
        x.validate().seed for x in read_sweep(desk.studio.make_source(desk.text).read_raw())
    ] == [
        4,
        5,
    ]
