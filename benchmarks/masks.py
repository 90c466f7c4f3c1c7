"""100,000 dots knocking out a curve of 32,768 vertices, against the same sheet without."""

from pathlib import Path

from benchmarks.measuring import plotkit, show


def run():
    Path("r.yaml").write_text("layers: [curve: 14, chaos: {shape: carpet, points: 100k}]")
    plain = plotkit("render r.yaml", repeats=3).seconds
    masked = plotkit("render r.yaml --set layers.chaos.knockout=1mm", repeats=3).seconds
    show("knock-out", f"{masked:.1f} s; without {plain:.1f} s: {masked / plain:.1f}x")
