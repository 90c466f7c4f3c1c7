"""Rebuild the drawings in configs/ that the example `pen-test` places."""

from itertools import combinations
from pathlib import Path
from typing import Any

import numpy as np
import vpype

import plotkit
from plotkit.geometry.strokes import Points

CONFIGS = Path(__file__).parent.parent / "configs"
# In mm: the example's margin, and what it leaves of A6's short side.
MARGIN, WIDTH = 7, 91
LINE_GAPS = (1, 0.8, 0.7, 0.6, 0.5, 0.4, 0.35, 0.3, 0.25, 0.2, 0.15, 0.1)
SQUARE = 13
#: How close the strands of each iteration come, in a square of that side.
STRAND_GAPS = {6: 0.77, 7: 0.54, 8: 0.38, 9: 0.27, 10: 0.19, 11: 0.14}
PENS = "abcd"


def drawn(layer: dict[str, Any], x: float, y: float, width: float, height: float) -> list[Points]:
    place = {"x": x + MARGIN, "y": y + MARGIN, "width": width, "height": height, "anchor": "top"}
    recipe = {
        "page": {"margin": 0},
        "pens": {"fine": {"width": 0.05}},
        "layers": [layer | {"place": place}],
        "optimize": "off",
    }
    (lines,) = plotkit.render(recipe).document.layers.values()
    return [np.column_stack([line.real, line.imag]) / vpype.UNITS["mm"] - MARGIN for line in lines]


def heading(words: str, y: float, x: float = 0) -> list[Points]:
    return drawn({"text": {"lines": words, "size": 2, "align": "left"}}, x, y + 0.5, WIDTH - x, 3.5)


def label(words: str, x: float, y: float, width: float) -> list[Points]:
    return drawn({"text": {"lines": words, "size": 1.8}}, x, y + 0.3, width, 2.5)


def widths() -> list[Points]:
    strokes = heading("Pen a:", 0) + heading("Paper:", 0, WIDTH / 2)
    strokes += heading("1. Width: the widest gap with no paper showing, mm", 6.5)
    cell = WIDTH / len(LINE_GAPS)
    for index, gap in enumerate(LINE_GAPS):
        across = (index + 0.5) * cell + (np.arange(6) - 2.5) * gap
        strokes += [np.array([[x, 11], [x, 21]]) for x in across]
        strokes += label(f"{gap:g}", index * cell, 22, cell)
    return strokes


def curves() -> list[Points]:
    strokes = heading("2. Curves: how close their strands come, mm", 0)
    starts = np.linspace(0, WIDTH - SQUARE, len(STRAND_GAPS))
    for x, (iteration, gap) in zip(starts, STRAND_GAPS.items(), strict=True):
        strokes += drawn({"curve": iteration}, x, 4.5, SQUARE, SQUARE)
        strokes += label(f"{gap:g}", x, 18.3, SQUARE)
    return strokes


def overprints() -> list[list[Points]]:
    inks: dict[str, list[Points]] = {pen: [] for pen in PENS}
    inks["a"] += heading("4. Overprints", 0)
    pairs = list(combinations(PENS, 2))
    for x, (under, over) in zip(np.linspace(0, WIDTH - SQUARE, len(pairs)), pairs, strict=True):
        inks[under] += drawn({"curve": 7}, x, 4.5, 9, 9)
        inks[over] += drawn({"curve": {"iterations": 4, "shape": "circle"}}, x + 4, 8, 9, 9)
        inks["a"] += label(f"{under} + {over}", x, 17.7, SQUARE)
    return list(inks.values())


def path(stroke: Points) -> str:
    """In whole µm, so that its steps add up exactly."""
    steps = np.diff(np.rint((stroke + MARGIN) * 1000).astype(int), axis=0, prepend=0)
    start, *rest = (f"{x} {y}" for x, y in steps)
    return f"M{start}l{' '.join(rest)}".replace(" -", "-")


def write(name: str, layers: list[list[Points]]) -> None:
    width, height = WIDTH + 2 * MARGIN, 25 + 2 * MARGIN
    lines = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}mm" height="{height}mm" '
        f'viewBox="0 0 {width}000 {height}000" fill="none" stroke="black" stroke-width="100">',
        *(f'<g><path d="{"".join(map(path, strokes))}"/></g>' for strokes in layers),
        "</svg>\n",
    ]
    (CONFIGS / f"pen-test-{name}.svg").write_text("\n".join(lines), encoding="utf-8")


if __name__ == "__main__":
    write("widths", [widths()])
    write("curves", [curves()])
    write("overprints", overprints())
