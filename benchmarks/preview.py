"""The live preview in headless Chromium: from a change to its picture, and frames while panning."""

import re
import shutil
import statistics
import subprocess
from contextlib import contextmanager
from pathlib import Path

from playwright.sync_api import sync_playwright

from benchmarks.measuring import PLOTKIT, plotkit, show

# Changes a control, and waits until the frame with the new picture has been drawn.
CHANGE = """async ([id, value]) => {
  const frame = () => new Promise(requestAnimationFrame);
  const control = document.getElementById(id);
  const start = performance.now();
  control.value = value;
  control.dispatchEvent(new Event("change"));
  while (document.body.dataset.state === "drawing") await frame();
  await frame();
  await frame();
  return performance.now() - start;
}"""
PAN = """async () => {
  const gaps = [];
  for (let n = 0, last = await new Promise(requestAnimationFrame); n < 120; n++) {
    const key = n % 8 < 4 ? "ArrowLeft" : "ArrowRight";
    view.dispatchEvent(new KeyboardEvent("keydown", { key }));
    const now = await new Promise(requestAnimationFrame);
    gaps.push(now - last);
    last = now;
  }
  return gaps;
}"""


@contextmanager
def preview(browser, layer):
    shutil.rmtree(".plotkit", ignore_errors=True)  # Or the last page's changes are offered back.
    Path("r.yaml").write_text(f"layers: [{layer}]")
    plotkit("render r.yaml")  # Compile, if need be.
    command = [*PLOTKIT, "serve", "r.yaml", "--port", "0", "--no-open"]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as server:
        try:
            page = browser.new_page(viewport={"width": 1280, "height": 720})
            page.goto(re.search(r"http\S+", server.stderr.readline())[0])
            page.wait_for_selector("body[data-state=plotted]", timeout=120_000)
            yield page
            page.close()
        finally:
            server.terminate()


def run():
    if not (chromium := shutil.which("chromium")):
        print("  skipped: no chromium on the PATH")
        return
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium)
        for label, layer, control in (
            ("20,000 dots", "chaos: {points: 20000}", "control-seed"),
            ("iteration 12", "curve: 12", "control-page-margin-value"),
        ):
            with preview(browser, layer) as page:
                times = []
                for value in range(1, 21):
                    times.append(page.evaluate(CHANGE, [control, value]))
                    page.wait_for_timeout(
                        100 * (value % 8)
                    )  # Some land while a route is being found.
            figures = f"median {statistics.median(times):.0f} ms, slowest {max(times):.0f} ms"
            show(f"a change, {label}", figures, "100 ms", statistics.median(times) <= 100)
        with preview(browser, "chaos: {points: 100000}") as page:
            page.click("#zoom-in", click_count=3)
            page.wait_for_timeout(1500)
            gaps = sorted(page.evaluate(PAN))
        figures = f"median {gaps[60]:.0f} ms a frame, 95% within {gaps[113]:.0f} ms"
        show("panning 100,000 dots, zoomed in", figures, "30 frames a second", gaps[113] <= 34)
