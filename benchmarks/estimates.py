"""Estimated plot times against the drivers' own previews."""

import csv
from dataclasses import replace
from itertools import product

import numpy as np

from benchmarks.measuring import show
from plotkit.formats.svg.reader import read_svg
from plotkit.plotters.profiles import PROFILES
from plotkit.plotters.stats import measure

ACCELERATIONS = [200, 300, 400, 500, 600, 700, 850, 1000, 1300, 1600, 2000, 3000]
CORNERINGS = [0, 0.0005, 0.001, 0.002, 0.005, 0.01, 0.02, 0.05, 0.1]


def run(folder):
    with (folder / "times.csv").open() as file:
        rows = list(csv.DictReader(file))
    drawings = [read_svg((folder / row["file"]).read_bytes(), row["file"]) for row in rows]

    def errors(profile, column):
        estimates = np.array([measure(drawing, profile).seconds for drawing in drawings])
        return 100 * (estimates / [float(row[column]) for row in rows] - 1)

    for name, column, limit in (
        ("axidraw-v3", "axidraw_s", 10),
        ("nextdraw-8511", "nextdraw_s", 20),
    ):
        off = errors(PROFILES[name], column)
        worst, each = np.abs(off).max(), " ".join(f"{error:+.1f}" for error in off)
        show(f"{name}: worst error", f"{worst:.1f}% ({each})", f"{limit}%", worst <= limit)

    # The NextDraw's two pen-down values are fitted, so also judge each drawing by a fit without it.
    nextdraw = PROFILES["nextdraw-8511"]
    grid = np.abs(
        [
            errors(replace(nextdraw, draw_acceleration=a, cornering=c), "nextdraw_s")
            for a, c in product(ACCELERATIONS, CORNERINGS)
        ]
    )
    unseen = max(grid[np.delete(grid, k, 1).max(axis=1).argmin(), k] for k in range(len(rows)))
    show("nextdraw-8511: worst, left out of the fit", f"{unseen:.1f}%", "20%", unseen <= 20)
