"""Curve layers."""

import numpy as np

from plotkit.compose.setting import Plan, Setting
from plotkit.drawing import Layer
from plotkit.geometry import curve
from plotkit.geometry.rounding import corner_steps, round_corners
from plotkit.geometry.strokes import Strokes, close
from plotkit.recipe.layers import DEFAULT_ITERATION, MAX_ITERATIONS, Curve


def plan_curve(spec: Curve, setting: Setting) -> Plan:
    place = setting.box.fit((0, 0, 1, 1))
    iterations = spec.iterations or (DEFAULT_ITERATION,)
    gaps = np.array([curve.strand_gap(curve.SQUARE, n) for n in range(MAX_ITERATIONS + 1)])
    gaps *= place.scale
    steps = {
        n: corner_steps(2 * gaps[n], spec.round, setting.pen(0).width / 30) for n in iterations
    }

    def draw() -> list[Layer]:
        layers = []
        for index, n in enumerate(iterations):
            pen = setting.pen(index)
            if gaps[n] < pen.width:
                open_ones = np.flatnonzero(gaps >= pen.width)
                fix = f"Iteration {open_ones[-1]} is the highest that stays open."
                setting.warn(
                    f"the strands of iteration {n} come within {gaps[n]:.2f} mm, closer than the "
                    f"{pen.width:g} mm pen is wide, so they run together. {fix}"
                )
            loop = curve.centroids(curve.subdivide(curve.SQUARE, n))
            strokes = Strokes.of([close(round_corners(loop, spec.round, steps[n]))])
            name = f"{setting.name} {n}" if len(iterations) > 1 else setting.name
            layers.append(Layer(name, pen, place(strokes)))
        if spec.triangles:
            splits = [curve.subdivide(curve.SQUARE, n) for n in range(max(iterations))]
            lines = place(curve.edges(curve.SQUARE, splits))
            layers.append(Layer(f"{setting.name} triangles", setting.pen(len(iterations)), lines))
        return layers

    return Plan(sum(2 * 2**n * (steps[n] + 1 if spec.round else 1) for n in iterations), draw)
