import os
import re
import shutil
import signal
import subprocess
import sys

import pytest
from playwright.sync_api import expect, sync_playwright

RECIPE = """\
# My notes
pens:
  ink: {color: navy, width: 1mm}   # the good pen
layers:
  - name: lace
    curve:
      iterations: 4   # bulbs
  - name: dots
    chaos: {points: 300}
"""


@pytest.fixture
def recipe(tmp_path):
    (tmp_path / "work").mkdir()
    (tmp_path / "work/art.yaml").write_text(RECIPE)
    return tmp_path / "work/art.yaml"


@pytest.fixture
def url(recipe):
    command = [sys.executable, "-m", "plotkit", "serve", recipe, "--port", "0", "--no-open"]
    server = subprocess.Popen(command, stderr=subprocess.PIPE, text=True)
    yield re.search(r"http\S+", server.stderr.readline())[0]
    server.send_signal(signal.SIGINT)
    assert "Traceback" not in server.communicate(timeout=30)[1]


@pytest.fixture(scope="session")
def browser():
    found = next(
        filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None
    )
    if not found:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(
            "no Chromium, so the page is not tested"
        )
    expect.set_options(timeout=60_000)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=found)


@pytest.fixture
def page(browser, url):
    page, troubles = browser.new_page(viewport={"width": 1280, "height": 720}), []
    page.on("pageerror", troubles.append)
    page.on("request", lambda r: r.url.startswith((url, "blob:")) or troubles.append(r.url))
    page.goto(url)
    expect(page.locator("body")).to_have_attribute("data-state", "plotted")
    yield page
    page.close()
    assert not troubles
