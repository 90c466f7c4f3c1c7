"""Route length over the known optimum, on shuffled TSPLIB instances."""

import csv
import time

import numpy as np
import vpype
import vpype_cli

from benchmarks.measuring import show
from plotkit.geometry.strokes import Strokes
from plotkit.optimize.route import route_strokes

TARGETS = {"normal": 4, "best": 1.5}


def read(path):
    rows = [line.split() for line in path.read_text().splitlines()]
    points = np.array([row[1:] for row in rows if row and row[0].isdigit()], dtype=float)
    points = np.random.default_rng(0).permutation(points)
    return points - points[0]  # The first city is the origin, so a route is a closed tour.


def by_vpype(points):
    dots = vpype.LineCollection([[complex(*point)] * 2 for point in points])
    lines = vpype_cli.execute("linesort", vpype.Document(dots)).layers[1]
    return np.array([(line[0].real, line[0].imag) for line in lines])


def by_plotkit(effort):
    return lambda points: np.vstack(
        [points[0], route_strokes(Strokes.dots(points[1:]), effort).points]
    )


def run(folder):
    with (folder / "optima.csv").open() as file:
        optima = {
            row["instance"]: float(row["optimal_closed_tour"]) for row in csv.DictReader(file)
        }
    instances = {name: read(folder / f"{name}.tsp") for name in optima}
    by_plotkit("fast")(np.random.default_rng(0).random((20_000, 2)))  # Load the kernels.
    solvers = {"vpype": by_vpype} | {e: by_plotkit(e) for e in ("fast", "normal", "best")}
    for label, solve in solvers.items():
        excess, slowest = {}, 0
        for name, points in instances.items():
            start = time.perf_counter()
            order = solve(points)
            slowest = max(slowest, time.perf_counter() - start)
            assert sorted(map(tuple, order)) == sorted(map(tuple, points))
            # TSPLIB rounds each link to a whole number.
            length = np.floor(np.linalg.norm(order - np.roll(order, 1, axis=0), axis=1) + 0.5).sum()
            excess[name] = 100 * (length / optima[name] - 1)
        mean, target = np.mean(list(excess.values())), TARGETS.get(label)
        each = ", ".join(f"{name} {value:.1f}" for name, value in excess.items())
        show(
            f"{label}: over optimal",
            f"{mean:.2f}% ({each}), slowest {slowest:.1f} s",
            f"{target}% within a minute" if target else "",
            bool(target) and mean <= target and slowest < 60,
        )
