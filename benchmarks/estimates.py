"""Estimated plot times against the drivers' own previews."""

import csv

from benchmarks.measuring import show, stats

DRIVERS = (("axidraw-v3", "axidraw_s", 5), ("nextdraw-8511", "nextdraw_s", 8))


def run(folder):
    with (folder / "times.csv").open() as file:
        rows = list(csv.DictReader(file))
    for name, column, limit in DRIVERS:
        errors = [
            100 * (stats(folder / row["file"], name)["seconds"] / float(row[column]) - 1)
            for row in rows
        ]
        worst, each = max(map(abs, errors)), " ".join(f"{error:+.1f}" for error in errors)
        show(f"{name}: worst error", f"{worst:.1f}% ({each})", f"{limit}%", worst <= limit)
