"""A 100,000-dot gasket, 180 mm wide, against NumPy with vpype's linesort and write."""

import sys

import numpy as np

from benchmarks.measuring import cost, ink, plotkit, show, stats

USUAL_WAY = """
import numpy as np, vpype, vpype_cli
corners = np.array([90, 180 + 155.885j, 155.885j]) + (15 + 70.56j)
at, dots = corners[0], []
for corner in corners[np.random.default_rng(0).integers(3, size=100_000)]:
    at = (at + corner) / 2
    dots.append(at)
mm = 96 / 25.4
lines = vpype.LineCollection((np.array(dots)[:, None] + [-0.025, 0.025]) * mm)
vpype_cli.execute("linesort write vpype.svg", vpype.Document(lines, page_size=(210 * mm, 297 * mm)))
"""


def run():
    plotkit("chaos -n 100k -o fused.svg")  # Compile, if need be.
    ours = plotkit("chaos -n 100k -o fused.svg", repeats=3)
    theirs = cost([sys.executable, "-c", USUAL_WAY])
    plotkit("chaos -n 100k --no-fuse -o separate.svg")
    usual, separate, fused = map(stats, ("vpype.svg", "separate.svg", "fused.svg"))

    travel, lifts = separate["pen_up_mm"] / 1000, fused["pen_lifts"]
    show(
        "travel, not fused",
        f"{travel:.2f} m; vpype {usual['pen_up_mm'] / 1000:.2f}",
        "12.0",
        travel <= 12,
    )
    show("lifts, fused", f"{lifts:,}; vpype {usual['pen_lifts']:,}", "2,500", lifts <= 2500)
    ratio = usual["seconds"] / fused["seconds"]
    minutes = f"{fused['seconds'] / 60:.1f} min; vpype {usual['seconds'] / 60:.1f}"
    show("AxiDraw time, fused", f"{minutes}: {ratio:.1f}x less", "5x", ratio >= 5)
    a, b = (ink(name, 210 * 30) > 0.5 for name in ("fused.svg", "separate.svg"))
    overlap = np.count_nonzero(a & b) / np.count_nonzero(a | b)
    show("ink overlap with separate dots", f"{overlap:.3f}", "0.93", overlap >= 0.93)
    show("whole process", f"{ours.seconds:.1f} s; vpype {theirs.seconds:.1f}")
