"""A browser, a tab with the preview in it, and a user who works there."""

import io
import os
import shutil
import zipfile

import pytest
from helpers import ROOT
from playwright.sync_api import expect, sync_playwright

from plotkit.preview.editing.studio import Studio

VIEWPORT = {"width": 1280, "height": 720}
# The headless shell has no toolbars to draw, so it takes much less work than the whole browser.
BROWSERS = ("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome")
PATIENCE_MS = 60_000
INK = """() => {
  const { width, height } = ink;
  return ink.getContext("2d").getImageData(0, 0, width, height).data.reduce((sum, n) => sum + n, 0);
}"""
DROP = """([name, letters]) => {
  const dataTransfer = new DataTransfer();
  dataTransfer.items.add(new File([Uint8Array.from(letters, (x) => x.charCodeAt(0))], name));
  dispatchEvent(new DragEvent("drop", { dataTransfer }));
}"""


def skip_for_lack_of(what):
    (pytest.fail if os.environ.get("CI") else pytest.skip)(f"no {what}, so this is not tested")


@pytest.fixture(scope="session")
def browser():
    """All tests share a window, since a new one takes seconds. Each has its own tab and port."""
    expect.set_options(timeout=PATIENCE_MS)
    with sync_playwright() as playwright:
        # Take the system's browser, or else the one that `playwright install` fetched.
        places = map(shutil.which, (*BROWSERS, playwright.chromium.executable_path))
        found = next(filter(None, places), None) or skip_for_lack_of("Chromium")
        chromium = playwright.chromium.launch(executable_path=found)
        # Without a graphics card, the animation of waiting pictures would keep a core busy.
        window = chromium.new_context(viewport=VIEWPORT, reduced_motion="reduce")
        window.set_default_timeout(PATIENCE_MS)
        window.new_page()  # This tab keeps the window open between tests.
        yield window


@pytest.fixture(scope="session")
def axe():
    script = ROOT / "node_modules/axe-core/axe.min.js"
    return script.read_text(encoding="utf-8") if script.exists() else skip_for_lack_of("axe-core")


@pytest.fixture
def page(browser, address, caplog):
    page, troubles = browser.new_page(), []
    page.on("pageerror", troubles.append)
    page.on("request", lambda r: r.url.startswith((address, "blob:")) or troubles.append(r.url))
    page.goto(address)
    User(page, None).waits()
    yield page
    page.close()
    assert not troubles
    assert not [record for record in caplog.get_records("call") if record.exc_info]


@pytest.fixture
def no_style_pictures(page):
    """Spare the server from drawing each photo in two more styles, for the panel's cards."""
    page.route("**/api/time", lambda route: route.abort())


@pytest.fixture
def user(page, recipe):
    return User(page, recipe)


class User:
    """What a person does on the page, and sees there."""

    def __init__(self, page, recipe):
        self.page, self._path = page, recipe

    def waits(self, state="plotted"):
        """Wait until the page's state matches this pattern."""
        self.waits_until(f"/^({state})$/.test(document.body?.dataset.state)")

    def waits_until(self, condition):
        """Watch from inside the page, since `expect` soon looks only twice a second."""
        self.page.wait_for_function(f"() => {condition}", polling=10)

    def waits_for_paint(self):
        """After a zoom, the old picture is stretched until the new one is painted."""
        self.waits_until("sheet.style.transform.includes('scale(1)')")

    def ink(self):
        return self.page.evaluate(INK)

    def text(self):
        self.waits()
        return self.page.input_value("#text")

    def recipe(self):
        return Studio(self._path).make_source(self.text()).read_recipe()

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
        self.page.evaluate(DROP, [name, content.decode("latin-1")])  # A list is slow to send.

    def new_text(self):
        """Wait, after a `with` block, until the page asks to draw the text that it was sent."""
        return self.page.expect_request("**/api/draft")

    def at(self, x, y):
        """Convert a place on an upright A4 sheet, in mm, to a place on the screen."""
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
        """Give the files that the action downloads, by name. A zip is unpacked."""
        with self.page.expect_download() as started:
            action()
        name, content = started.value.suggested_filename, started.value.path().read_bytes()
        if not name.endswith(".zip"):
            return {name: content}
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            return {name: archive.read(name) for name in archive.namelist()}
