import pytest
from playwright.sync_api import expect


@pytest.fixture
def program(tmp_path, monkeypatch):
    monkeypatch.setenv("PLOTKIT_CACHE_DIR", str(tmp_path / "cache"))
    return ["-m", "plotkit"]


def test_the_page_says_that_it_is_compiling_until_the_cache_is_warm(browser, url, tmp_path):
    page = browser.new_page()
    page.goto(url)
    expect(page.locator("#compiling")).to_contain_text("happens once")
    expect(page.locator("#compiling")).to_be_hidden(timeout=300_000)
    assert len(list(tmp_path.glob("cache/*.kernel"))) >= 13
    page.close()
