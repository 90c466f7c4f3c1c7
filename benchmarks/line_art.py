"""`plotkit optimize` on real drawings, against vpype's usual four commands."""

import statistics
from dataclasses import replace
from pathlib import Path

import numpy as np
from scipy.ndimage import binary_dilation

from benchmarks.measuring import PLOTKIT, VPYPE, VPYPE_OPTIMIZES, cost, ink, show, stats
from plotkit.draw.placing import keep_on_paper
from plotkit.drawing import Layer
from plotkit.formats.svg.reader import read_svg
from plotkit.formats.svg.writer import write_svg
from plotkit.geometry.strokes import collapse_taps

PIXELS_PER_MM = 10


def in_black(source, target):
    """Every layer of the file under a number of its own, so that vpype keeps the same layers."""
    drawing = keep_on_paper(read_svg(Path(source).read_bytes(), str(source)))
    layers = (
        # vpype's reader would drop a dot that is not a tap.
        Layer("ink", replace(layer.pen, color="#000000"), collapse_taps(layer.strokes))
        for layer in drawing.inked
    )
    plain = replace(drawing, layers=tuple(layers), paper="#ffffff")
    Path(target).write_bytes(write_svg(plain, None))
    return round(drawing.size[0] * PIXELS_PER_MM)


def stray_pixels(width):
    """Those well inked in one picture, with no ink in them or beside them in the other."""
    before, after = ink("before.svg", width), ink("after.svg", width)
    return sum(
        np.count_nonzero((a > 0.6) & ~binary_dilation(b > 0.3, np.ones((3, 3))))
        for a, b in ((before, after), (after, before))
    )


def run(folder):
    plots, processes, strays = [], [], 0
    for path in sorted(folder.glob("*.svg")):
        ours = [*PLOTKIT, "optimize", path, "-o", "ours.svg"]
        theirs = [*VPYPE, "read", path, *VPYPE_OPTIMIZES, "write", "theirs.svg"]
        if not plots:
            cost(ours)  # Compile, if need be.
        processes.append(
            statistics.median(cost(ours).seconds / cost(theirs).seconds for _ in range(5))
        )
        width = in_black(path, "before.svg")
        in_black("ours.svg", "after.svg")
        cost([*VPYPE, "read", "before.svg", *VPYPE_OPTIMIZES, "write", "theirs.svg"])
        plots.append(stats("ours.svg")["seconds"] / stats("theirs.svg")["seconds"])
        strays += (stray := stray_pixels(width))
        show(path.stem, f"plot {plots[-1]:.3f}, process {processes[-1]:.2f}, {stray} stray pixels")
    mean, median = statistics.geometric_mean(plots), statistics.median(processes)
    show("plot time: geometric mean", f"{mean:.3f}", "0.90", mean <= 0.9)
    show("plot time: worst", f"{max(plots):.3f}", "1.00", max(plots) <= 1)
    show("ink lost or moved", f"{strays} pixels", "none", not strays)
    show("whole process: median", f"{median:.2f}", "0.9", median <= 0.9)
    show("whole process: worst", f"{max(processes):.2f}", "1.00", max(processes) <= 1)
