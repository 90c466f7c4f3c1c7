"""Chaos-game layers."""

import numpy as np

from plotkit.compose.setting import Plan, Setting
from plotkit.drawing import Layer
from plotkit.geometry import games
from plotkit.geometry.chaos import Game, Run
from plotkit.geometry.marks import mark, stamp
from plotkit.recipe.layers import POLYGONS, Chaos


def plan_chaos(spec: Chaos, setting: Setting) -> Plan:
    game = build_game(spec)
    place = setting.box.fit(game.frame)
    pen = setting.pen(0)
    shape = mark(spec.mark.shape, spec.mark.size, spec.mark.fill, pen.width)

    def draw() -> list[Layer]:
        run = Run(game, setting.stream(), spec.start)
        run.take(spec.skip)
        dots, _ = run.take(spec.points)
        return [Layer(setting.name, pen, stamp(place.points(dots), shape))]

    return Plan(spec.points * len(shape), draw)


def build_game(spec: Chaos) -> Game:
    if spec.vertices is not None:
        return games.vertex_game(np.array(spec.vertices), spec.ratio or 0.5)
    sides = 4 if spec.shape == "carpet" else POLYGONS[str(spec.shape or "triangle")]
    vertices = games.polygon_vertices(sides, midpoints=spec.shape == "carpet")
    return games.vertex_game(vertices, spec.ratio or games.touching_ratio(sides, vertices))
