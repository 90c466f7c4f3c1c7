"""A curve cut into loose segments, shuffled and turned, for `optimize` to put together again."""

from pathlib import Path

import numpy as np

import plotkit as api
from benchmarks.measuring import VPYPE, VPYPE_OPTIMIZES, cost, plotkit, show, stats


def write_segments(iteration):
    side = 180 * 2 ** ((iteration - 14) / 2)
    points = api.sierpinski_curve(iteration) * side
    random = np.random.default_rng(0)
    segments = random.permutation(np.stack([points, np.roll(points, -1, axis=0)], axis=1))
    turned = random.random(len(segments)) < 0.5
    segments[turned] = segments[turned, ::-1]
    page = f'width="{side}mm" height="{side}mm" viewBox="0 0 {side} {side}"'
    paths = (
        f'<path d="M{a:.3f},{b:.3f} L{c:.3f},{d:.3f}"/>'
        for a, b, c, d in segments.reshape(-1, 4).tolist()
    )
    style = 'fill="none" stroke="black" stroke-width="0.3"'
    Path("loose.svg").write_text(
        f'<svg xmlns="http://www.w3.org/2000/svg" {page} {style}>{"".join(paths)}</svg>'
    )


def run():
    write_segments(14)
    ours = plotkit("optimize loose.svg -o ours.svg", repeats=3)
    theirs = cost([*VPYPE, "read", "loose.svg", *VPYPE_OPTIMIZES, "write", "theirs.svg"])
    ratio, lifts = theirs.seconds / ours.seconds, stats("ours.svg")["pen_lifts"]
    show("32,768", f"{ours.seconds:.1f} s, {lifts} lift: {ratio:.1f}x vpype", "5x", ratio >= 5)
    write_segments(19)
    many = plotkit("optimize loose.svg -o ours.svg")
    growth = many.seconds / ours.seconds
    show("1,048,576", f"{growth:.0f}x as long, {many.megabytes:.0f} MB", "32x", growth <= 32)
