"""Filling a region with one line: against a plain curve, and as the job grows."""

import statistics
from pathlib import Path

import numpy as np

from benchmarks.measuring import plotkit, show, stats

LETTER = "curve --fill-text & --fill-font serif"


def coast(vertices: int) -> str:
    """An SVG of an island whose shore is rough at every scale."""
    waves = np.arange(vertices // 2 + 1)
    heights = np.random.default_rng(1).normal(size=(len(waves), 2)) @ (1, 1j)
    swell = np.fft.irfft(heights * (waves > 0) / np.maximum(waves, 3) ** 1.35, vertices)
    shore = (1 + 0.6 * swell / np.abs(swell).max()) * np.exp(
        2j * np.pi * np.arange(vertices) / vertices
    )
    points = " ".join(f"{z.real:.6f},{z.imag:.6f}" for z in shore)
    page = 'width="200mm" height="200mm" viewBox="-2 -2 4 4"'
    return f'<svg xmlns="http://www.w3.org/2000/svg" {page}><polygon points="{points}"/></svg>'


def islands(vertices):
    """Sixty rough coasts, as on a map."""
    random, turn = np.random.default_rng(0), np.linspace(0, 2 * np.pi, vertices // 60)
    shapes = []
    for x, y in np.ndindex(10, 6):
        drift = random.normal(0, 30 / len(turn) ** 0.5, len(turn)).cumsum()
        radii = (32 + 0.4 * (drift - drift[-1] * turn / turn[-1])).clip(10, 48)
        points = np.c_[100 * x + 50 + radii * np.cos(turn), 100 * y + 50 + radii * np.sin(turn)]
        shapes.append(f'<polygon points="{" ".join(f"{n:.2f}" for n in points.ravel())}"/>')
    head = '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 1000 600">'
    Path("islands.svg").write_text(f"{head}{''.join(shapes)}</svg>")
    return plotkit("curve --fill islands.svg", 3)


def run():
    letter, rough, rougher = plotkit("curve --fill-text R", 3), islands(72_000), islands(288_000)
    ratio = rough.seconds / letter.seconds
    show("islands, over a letter", f"{rough.seconds:.1f} s: {ratio:.1f}x", "5x", ratio <= 5)
    ratio = rougher.seconds / rough.seconds
    show("four times their vertices", f"{ratio:.1f}x", "4x", ratio <= 4)
    pairs = [(plotkit("curve").seconds, plotkit(f"{LETTER} -n 16").seconds) for _ in range(7)]
    plain, letter = (statistics.median(times) for times in zip(*pairs, strict=True))
    strokes = stats("curve.svg")["strokes"]
    show(
        "a 180 mm letter, iteration 16",
        f"{letter:.1f} s: {letter / plain:.1f}x a plain curve, {strokes} stroke",
        "3x, 1",
        letter <= 3 * plain and strokes == 1,
    )
    small, large = (plotkit(f"{LETTER} --pen-width 0.05 -n {n}") for n in (18, 20))
    _growth("iteration 20, over 18", small, large)
    costs = []
    for vertices in (25_000, 100_000):
        Path("coast.svg").write_text(coast(vertices))
        costs.append(plotkit("curve --fill coast.svg"))
    _growth("100,000 vertices, over 25,000", *costs)


def _growth(measure, small, large):
    time, memory = large.seconds / small.seconds, large.megabytes / small.megabytes
    figures = f"{large.seconds:.1f} s: {time:.1f}x; {large.megabytes:.0f} MB: {memory:.1f}x"
    show(measure, figures, "about 4x", max(time, memory) <= 4.5)
