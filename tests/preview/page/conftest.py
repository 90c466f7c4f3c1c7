import io
import os
import re
import shutil
import zipfile

import pytest
from helpers import ROOT
from playwright.sync_api import expect, sync_playwright

from plotkit.preview.editing.studio import Studio

VIEWPORT = {"width": 1280, "height": 720}
INK = """() => {
  const { width, height } = ink;
  return ink.getContext("2d").getImageData(0, 0, width, height).data.reduce((sum, n) => sum + n, 0);
}"""
DROP = """([name, bytes]) => {
  const dataTransfer = new DataTransfer();
  dataTransfer.items.add(new File([new Uint8Array(bytes)], name));
  dispatchEvent(new DragEvent("drop", { dataTransfer }));
}"""


def missing(what):
    (pytest.fail if os.environ.get("CI") else pytest.skip)(f"no {what}, so this is not tested")


@pytest.fixture(scope="session")
def browser():
    """One window, since a new one takes seconds. Each test has its own tab and port."""
    names = ("chromium", "chromium-browser", "google-chrome")
    expect.set_options(timeout=60_000)
    with sync_playwright() as playwright:
        # The system's, or else the one that `playwright install` fetched.
        places = map(shutil.which, (*names, playwright.chromium.executable_path))
        found = next(filter(None, places), None) or missing("Chromium")
        window = playwright.chromium.launch(executable_path=found).new_context(viewport=VIEWPORT)
        window.new_page()  # Or the window would close with each test's tab.
        yield window


@pytest.fixture(scope="session")
def axe():
    script = ROOT / "node_modules/axe-core/axe.min.js"
    return script.read_text(encoding="utf-8") if script.exists() else missing("axe-core")


@pytest.fixture
def page(browser, address, caplog):
    page, troubles = browser.new_page(), []
    page.set_default_timeout(60_000)
    page.on("pageerror", troubles.append)
    page.on("request", lambda r: r.url.startswith((address, "blob:")) or troubles.append(r.url))
    page.goto(address)
    expect(page.locator("body")).to_have_attribute("data-state", "plotted")
    yield page
    page.close()
    assert not troubles
    assert not [record for record in caplog.get_records("call") if record.exc_info]


@pytest.fixture
def user(page, recipe):
    return User(page, recipe)


class User:
    """What a person does on the page, and sees there."""

    def __init__(self, page, recipe):
        self.page, self._path = page, recipe

    def waits(self):
        expect(self.page.locator("body")).to_have_attribute("data-state", "plotted")

    def waits_for_paint(self):
        """After a zoom, the old picture is stretched until the new one is painted."""
        expect(self.page.locator("#sheet")).to_have_attribute("style", re.compile(r"scale\(1\)"))

    def ink(self):
        return self.page.evaluate(INK)

    def text(self):
        self.waits()
        return self.page.input_value("#text")

    def recipe(self):
        return Studio(self._path).source(self.text()).raw().validate()

    def plotted_layers(self):
        self.waits()
        return self.page.locator("#figures td:first-child").all_text_contents()

    def clicks(self, name):
        self.page.get_by_role("button", name=name, exact=True).last.click()

    def types(self, text):
        if self.page.is_hidden("#recipe"):
            self.page.click("#show-recipe")
        self.page.fill("#text", text)

    def opens(self, example):
        self.clicks("Examples")
        with self.new_text():
            self.clicks(example)

    def drops(self, name, content):
        self.page.evaluate(DROP, [name, list(content)])

    def new_text(self):
        """For a change that the server makes first, and the page draws afterwards."""
        return self.page.expect_request("**/api/draft")

    def at(self, x, y):
        """A place on an upright A4 sheet, in mm, as a place on the screen."""
        sheet = self.page.locator("#sheet").bounding_box()
        scale = sheet["width"] / 210
        return sheet["x"] + x * scale, sheet["y"] + y * scale

    def drags(self, start, end):
        self.page.mouse.move(*start)
        self.page.mouse.down()
        self.page.mouse.move(*end, steps=5)
        self.page.mouse.up()

    def tabs_to(self, target, key="Tab"):
        for _ in range(120):
            if target.evaluate("node => node === document.activeElement"):
                return
            self.page.keyboard.press(key)
        pytest.fail(f"{key} does not reach {target}")

    def downloads(self, action):
        """By name, with a zip unpacked."""
        with self.page.expect_download() as started:
            action()
        name, content = started.value.suggested_filename, started.value.path().read_bytes()
        if not name.endswith(".zip"):
            return {name: content}
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            return {name: archive.read(name) for name in archive.namelist()}
