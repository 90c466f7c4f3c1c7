"""The preview never loses work."""

import random
import re
from contextlib import suppress

import pytest
from helpers import ROOT, few
from playwright.sync_api import expect

import plotkit
from plotkit.preview.editing.studio import Studio

CAT = ROOT / "configs/cat.jpg"
MARGIN = "#control-page-margin-value"
ICON = "page: a7\nlayers: [{name: icon, chaos: {shape: icon, points: 300, shade: false}}]\n"


@pytest.fixture
def folder(recipe, monkeypatch):
    monkeypatch.chdir(recipe.parent)
    recipe.unlink()
    return recipe.parent


@pytest.fixture
def studio(folder):
    return Studio(None)


def start(user, way):
    user.clicks("New sheet")
    with user.new_text():
        user.clicks(way)


def save(user):
    """Give the name that the page says it has saved under."""
    with user.page.expect_response("**/api/designs/save"):
        user.clicks("Save")
    expect(user.page.locator("#file")).not_to_contain_text("not saved")
    return user.page.text_content("#file")


def read_design(user):
    """Wait only for the draft, since the route does not matter here."""
    user.waits("draft|plotted")
    return user.page.input_value("#text")


class Sitting:
    """An artist with several tabs, and what must not be lost of all that they do."""

    def __init__(self, user, server, folder, seed):
        self.dice, self.server, self.folder = random.Random(seed), server, folder
        self.tabs, self.count = [user], 0
        #: The saved files' texts, the unsaved texts that tabs left, and each tab's file as seen.
        self.files, self.left, self.seen = {}, set(), {}

    def edit(self, tab, wait=True):
        self.count += 1
        before = tab.page.input_value("#text")
        if "not saved" not in tab.page.text_content("#file"):
            self.seen[tab] = before
        self.left.discard(before)
        if wait and self.dice.random() < 0.5:
            tab.page.fill(MARGIN, margin := f"5.{self.count:02}1")
            tab.page.keyboard.press("Enter")
            expect(tab.page.locator("#text")).to_have_value(re.compile(f"margin: {margin}"))
        else:
            tab.types(f"{before}# Change {self.count}\n")

    def save(self, tab):
        text = read_design(tab)
        name = save(tab)
        assert self.files.get(name) in (None, text, self.seen.get(tab)), "a design was overwritten"
        self.files[name] = self.seen[tab] = text

    def leave(self, tab):
        if "not saved" in tab.page.text_content("#file") and "example" not in tab.page.url:
            self.left.add(tab.page.input_value("#text"))

    def start_new_sheet(self, tab):
        self.leave(tab)
        self.seen.pop(tab, None)
        start(tab, self.dice.choice(["A curve", "A stack"]))

    def reload(self, tab):
        before, is_saved = read_design(tab), "not saved" not in tab.page.text_content("#file")
        tab.page.reload()
        assert read_design(tab) in (before, is_saved and self.files[tab.page.text_content("#file")])

    def restart(self, tab):
        self.server.stop()
        self.edit(tab, wait=False)
        self.server.start()
        self.reload_unseen(tab)

    def reload_unseen(self, tab):
        before = tab.page.input_value("#text")
        tab.page.reload()
        assert read_design(tab) == before

    def open_second_tab(self, tab):
        if len(self.tabs) == 3:
            self.leave(closing := self.tabs.pop())
            closing.page.close()
            return
        other = type(tab)(tab.page.context.new_page(), None)
        other.page.goto(tab.page.url)
        self.tabs.append(other)
        self.seen[other] = self.seen.get(tab)

    def run(self, steps):
        actions = [self.edit, self.save, self.start_new_sheet, self.reload, self.open_second_tab]
        for _ in range(steps):
            tab = self.dice.choice(self.tabs)
            tab.page.bring_to_front()
            read_design(tab)
            self.dice.choices([*actions, self.restart], [6, 4, 2, 2, 3, 1])[0](tab)
        for tab in self.tabs:
            read_design(tab)
            self.leave(tab)


def open_everything(user):
    """Open each design that the start screen offers, and give their texts."""
    cards, texts = user.page.locator(".designs .choose"), set()
    user.clicks("Designs")
    expect(user.page.get_by_text("Start a new sheet")).to_be_visible()
    labels = [card.get_attribute("aria-label") for card in cards.all()]
    for label in labels:
        # Opening unsaved work makes it the newest, so the last of its name is the next.
        user.page.get_by_label(label, exact=True).last.click()
        expect(user.page.locator("dialog")).to_have_count(0)
        texts.add(read_design(user))
        user.clicks("Designs")
        expect(cards).to_have_count(len(labels))
    return texts


# The short sitting's seed brings every kind of action within its few steps.
@pytest.mark.parametrize(("seed", "steps"), few([(1663, 8), (1, 30), (2, 30)]))
def test_nothing_is_lost_in_a_random_sitting(page, user, server, folder, seed, steps):
    start(user, "A curve")
    sitting = Sitting(user, server, folder, seed)
    try:
        sitting.run(steps)
    finally:
        for tab in sitting.tabs[1:]:
            with suppress(Exception):
                tab.page.close()
    server.stop()
    server.start()
    page.goto("about:blank")
    page.goto(f"http://127.0.0.1:{server.port}/#example=starter")
    assert len(sitting.files) > 1 and sitting.left
    assert {path.name: path.read_text() for path in folder.glob("*.yaml")} == sitting.files
    assert {*sitting.left, *sitting.files.values()} <= open_everything(user)


@pytest.mark.exhaustive
@pytest.mark.usefixtures("no_style_pictures")
def test_an_added_photo_and_an_edit_on_its_way_outlast_the_server(page, user, server, folder):
    user.types("page: 100x100mm\npens: {ink: {width: 1}}\nlayers: [{name: lace, curve: 2}]\n")
    user.waits()
    with user.new_text():
        page.set_input_files("#files", CAT)
    user.waits()
    server.stop()
    page.fill(MARGIN, "7")
    page.keyboard.press("Enter")
    expect(page.locator("#error")).to_contain_text("not answering")
    server.start()
    expect(page.locator("#text")).to_have_value(re.compile("margin: 7"))
    name = save(user)
    assert (folder / "cat.jpg").read_bytes() == CAT.read_bytes()
    assert plotkit.render(folder / name).recipe.page.margin == 7


@pytest.mark.exhaustive
def test_what_is_being_typed_outlasts_a_reload(page, user):
    start(user, "A curve")
    user.waits()
    page.fill(MARGIN, "41")
    page.reload()
    expect(page.locator(MARGIN)).to_have_value("41")


@pytest.mark.exhaustive
def test_an_old_tab_saves_nothing_into_another_folder(page, user, server, folder, monkeypatch):
    start(user, "A curve")
    user.waits()
    server.stop()
    (other := folder.with_name("other")).mkdir()
    monkeypatch.chdir(other)
    server.start()
    user.types(text := f"{page.input_value('#text')}# Mine\n")
    user.clicks("Save")
    expect(page.locator("#error")).to_contain_text("another folder")
    assert list(other.iterdir()) == []
    server.stop()
    monkeypatch.chdir(folder)
    server.start()
    page.reload()
    assert read_design(user) == text


@pytest.mark.exhaustive
def test_a_save_in_one_tab_spares_the_edits_in_another(page, user, folder):
    start(user, "A curve")
    assert save(user) == "curve.yaml"
    other = type(user)(page.context.new_page(), None)
    other.page.goto(page.url)
    other.types(theirs := f"{read_design(other)}# Theirs\n")
    user.types(mine := f"{user.text()}# Mine\n")
    save(user)
    expect(other.page.locator("#notice")).to_contain_text("changed elsewhere")
    other.clicks("Undo")
    expect(other.page.locator("#file")).to_contain_text("not saved")
    other.clicks("Redo")
    assert save(other) == "curve-2.yaml"
    other.page.close()
    assert [(folder / x).read_text() for x in ("curve.yaml", "curve-2.yaml")] == [mine, theirs]


@pytest.mark.exhaustive
def test_designs_are_offered_first_and_can_be_renamed_copied_and_put_back(page, user, folder):
    start(user, "A chaos game")
    save(user)
    page.goto("about:blank")
    page.go_back()
    page.goto(page.url.partition("#")[0])
    expect(page.locator(".designs img.picture")).to_have_attribute("src", re.compile("image/png"))
    user.clicks("Rename chaos game")
    page.keyboard.type("<b>Gasket")
    page.keyboard.press("Enter")
    user.clicks("Copy b-Gasket")
    expect(page.locator(".designs .choose")).to_have_text(["b-Gasket copy", "b-Gasket"])
    user.clicks("Remove b-Gasket")
    expect(page.locator(".designs .choose")).to_have_count(1)
    user.clicks("Undo removing b-Gasket")
    with user.new_text():
        user.clicks("Open b-Gasket")
    assert sorted(x.name for x in folder.glob("*.yaml")) == ["b-Gasket copy.yaml", "b-Gasket.yaml"]
    user.clicks("Export")
    assert list(user.downloads(lambda: user.clicks("Download"))) == ["b-Gasket.svg"]


@pytest.mark.exhaustive
def test_stars_outlast_a_reload_an_edit_and_another_sheet(page, user):
    user.types(ICON)
    user.waits()
    user.clicks("Explore")
    for seed in (1, 2):
        user.clicks(f"Star Seed {seed}")
    expect(page.get_by_text("2 starred")).to_be_visible()
    page.reload()
    user.waits()
    user.types(ICON.replace("300", "200"))
    user.waits()
    user.clicks("Explore")
    user.clicks("Make an edition")
    expect(page.locator("#edition-total")).to_contain_text("2 sheets")
    user.clicks("Explore")
    user.clicks("Star Seed 3")
    expect(page.get_by_text("3 pictures for the edition")).to_be_visible()
    user.clicks("Make an edition")
    expect(page.locator("#edition-total")).to_contain_text("3 sheets")
    start(user, "A curve")
    user.clicks("Explore")
    user.clicks("Starred")
    expect(page.locator(".card .star[aria-pressed=true]")).to_have_count(3)
    user.clicks("Star starter: Seed 1")
    expect(page.locator(".card .star[aria-pressed=true]")).to_have_count(2)
