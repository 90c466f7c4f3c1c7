"""Setting a machine up and plotting on it, from the page."""

import urllib.error
import urllib.request

import pytest
import shapely
from playwright.sync_api import expect

from plotkit.recipe.setups import load_setup

RECIPE = "page: a6\npens: {a: navy, b: gold}\nlayers: [{curve: [9, 4], pen: [a, b]}]\n"


def answer(page, words, choice="Yes"):
    expect(page.locator("#plotting p")).to_contain_text(words)
    page.locator("#plotting").get_by_role("button", name=choice).click()


@pytest.mark.recipe(RECIPE)
def test_a_plot_outlasts_its_tab_and_only_one_runs(page, user, address, make_controller, axe):
    machine = make_controller(has_z=True, mm_per_second=200)
    user.clicks("Plot")
    page.select_option("#machine-plotter-model", "grbl")
    page.select_option("#machine-gcode-profile", "z-axis")
    page.fill("#machine-gcode-z_up", "0")
    page.fill("#machine-port", machine.port)
    user.clicks("Save machine")
    expect(page.locator("dialog .trouble")).to_contain_text("would never move")
    page.fill("#machine-gcode-z_up", "5")
    page.evaluate(axe)
    assert page.evaluate("axe.run()")["violations"] == []
    user.clicks("Save machine")
    for words in ("Is the pen there?", "Keep the motors on", "'a' (navy", "Try the pen", "Trace"):
        answer(page, words, "No" if words == "Trace" else "Yes")
    assert load_setup("my-plotter").gcode.z_up == 5 and user.text() == RECIPE
    answer(page, "Start drawing?")
    user.waits_until("document.querySelector('#plotting progress').value > 0.05")

    page.goto("about:blank")
    foreign = {"origin": "https://example.org"}
    with pytest.raises(urllib.error.HTTPError, match="403"):
        urllib.request.urlopen(
            urllib.request.Request(f"{address}api/plotting/stop", b"{}", foreign)
        )
    page.goto(address)
    answer(page, "Plotting.", "Pause the plot")
    expect(page.locator("#plotting p")).to_contain_text("Paused")
    assert not machine.is_pen_down
    user.waits()
    part = user.ink()
    user.clicks("Plot")
    expect(page.locator("#error")).to_contain_text("nother plot is running")
    page.evaluate(axe)
    assert page.evaluate("axe.run()")["violations"] == []

    machine.speed = 4000
    answer(page, "Paused")
    answer(page, "Change to the pen 'b'")
    expect(page.locator("#plotting p")).to_contain_text("finished")
    assert user.ink() != part
    inked = float(page.locator("#figures tr:last-child td").nth(2).text_content().split()[0])
    assert shapely.MultiLineString(machine.ink).length / 1000 == pytest.approx(inked, abs=0.06)
    answer(page, "finished", "Close")
    expect(page.locator("#plotting")).to_be_hidden()
