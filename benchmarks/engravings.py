"""Engraved games and large photographs, with a 0.3 mm pen. Contact sheets go to out/."""

import shutil
from pathlib import Path

import numpy as np
import skimage
from PIL import Image

from benchmarks.measuring import ink, plotkit, show
from plotkit import render
from plotkit.draw.chaos.systems import make_system
from plotkit.geometry.randomness import Stream

# The engraver was not tuned on these.
SEEDS = range(101, 125)
OUT = Path(__file__).parent.parent / "out"


def drawn(layer, side, pixels, seed=0):
    """The plot, and its ink."""
    plot = render(
        {"page": {"size": f"{side}x{side}", "margin": 0}, "seed": seed, "layers": [layer]}
    )
    return plot, ink(plot.save("a.svg")[0], pixels)


def correlation(a, b):
    return np.corrcoef(a.ravel(), b.ravel())[0, 1]


def cells(grid):
    return grid.reshape(90, 8, 90, 8).mean(axis=(1, 3))


def density(plot):
    """The tone that shaded dots follow, from other jumps, over the whole sheet."""
    system = make_system(plot.recipe.layers[0].chaos, 0, "chaos")
    low, high = np.reshape(system.frame, (2, 2))
    middle, half = (low + high) / 2, (high - low).max() / 2
    frame = (*(middle - half), *(middle + half))
    return system.shade(system.tally(Stream(0, "other"), 3_000_000, frame, (720, 720))[0], None)


def games(shape):
    minutes, matches, pictures = [], [], []
    for seed in SEEDS:
        plot, inked = drawn({"chaos": {"shape": shape, "engrave": True}}, 180, 720, seed)
        minutes.append(plot.stats.seconds / 60)
        matches.append(correlation(cells(inked), cells(density(plot))))
        pictures.append(np.pad(inked, 20))
    middle, worst = np.median(minutes), max(minutes)
    show(
        f"{shape}: plot time",
        f"median {middle:.1f} min, worst {worst:.1f}",
        "15, 25",
        middle <= 15 and worst <= 25,
    )
    figures = f"median {np.median(matches):.3f}, lowest {min(matches):.3f}"
    reached = sum(match >= 0.95 for match in matches)
    show(f"{shape}: correlation", f"{figures}; {reached} reach it", "0.95", reached == len(SEEDS))
    wall = np.block([pictures[start : start + 6] for start in range(0, len(pictures), 6)])
    OUT.mkdir(exist_ok=True)
    Image.fromarray(np.uint8(255 * (1 - wall))).save(OUT / f"engraved-{shape}s.png")


def processes():
    shutil.copy(Path(skimage.data_dir) / "astronaut.png", ".")
    plotkit("stipple astronaut.png -n 60k")  # Compile, if need be.
    a4, dots = (plotkit(f"{line} astronaut.png", 3) for line in ("engrave", "stipple -n 100000"))
    ratio = a4.seconds / dots.seconds
    show("A4, over 100,000 dots", f"{a4.seconds:.1f} s: {ratio:.2f}", "1", ratio <= 1)
    large = plotkit("engrave astronaut.png --page 570x570 --margin 0")
    ratio = large.seconds / a4.seconds
    figures = f"{large.seconds:.1f} s: {ratio:.1f}x; {large.megabytes:.0f} MB"
    show("ten times the area", figures, "12x, 1 GB", ratio <= 12 and large.megabytes < 1000)


def run():
    processes()
    games("icon")
    games("flame")
