"""What the page says while the kernels are compiled."""

import shutil
from pathlib import Path

import pytest
from playwright.sync_api import expect

from plotkit.geometry import kernels

LACKING = "lay-*.kernel"


@pytest.fixture
def program(tmp_path, monkeypatch):
    """The cache lacks only one kernel, since compiling them all is slow."""
    warm = Path(kernels.__file__).with_name("__pycache__")
    shutil.copytree(warm, tmp_path / "cache", ignore=shutil.ignore_patterns(LACKING))
    monkeypatch.setenv("PLOTKIT_CACHE_DIR", str(tmp_path / "cache"))
    return ["-m", "plotkit"]


def test_the_page_says_that_it_is_compiling_for_as_long_as_the_server_does(page, server):
    server.is_compiling = True
    page.reload()
    expect(page.locator("#compiling")).to_contain_text("happens once")
    server.is_compiling = False
    expect(page.locator("#compiling")).to_be_hidden()


@pytest.mark.exhaustive
def test_the_page_says_that_it_is_compiling_until_the_cache_is_warm(browser, url, tmp_path):
    page = browser.new_page()
    page.goto(url)
    expect(page.locator("#compiling")).to_contain_text("happens once")
    expect(page.locator("#compiling")).to_be_hidden(timeout=300_000)
    assert list((tmp_path / "cache").glob(LACKING))
    page.close()
