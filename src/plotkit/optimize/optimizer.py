"""The steps that make a layer quick to plot: clean and fuse it, then route it."""

from dataclasses import dataclass, replace
from functools import partial
from itertools import count

import numpy as np

from plotkit.drawing import DECIMALS, Drawing, Layer, count_points
from plotkit.geometry.kernels import foresee_work
from plotkit.geometry.offsets import thicken_strokes
from plotkit.geometry.randomness import Stream
from plotkit.geometry.strokes import Strokes, expand_dots
from plotkit.geometry.tours import ONLY_TRAVEL, SECONDS_PER_STOP, Lift
from plotkit.machines.labels import Label
from plotkit.machines.motion import time_strokes
from plotkit.machines.profiles import Profile
from plotkit.machines.stats import measure_layer
from plotkit.optimize.clean import (
    drop_doubled_ink,
    join_ends,
    join_into_fewest_strokes,
    simplify_strokes,
)
from plotkit.optimize.fuse import fuse_dots, fuse_marks
from plotkit.optimize.route import move_seams_to_route, route_strokes, scatter_seams
from plotkit.process import map_in_threads
from plotkit.recipe.schema.settings import Optimize, find_fusing_reach

# Past this many loops, routing again after moving their seams takes longer than it is worth.
_MOST_LOOPS_TO_REROUTE = 20_000
# With fewer lines than this, the search skips its kicks, which are random shake-ups of the route.
# They would take longer than the plotting time that they save.
_FEWEST_LINES_TO_KICK = 1000
_FEWEST_POINTS_FOR_THREADS = 50_000


@dataclass(frozen=True)
class Optimizer:
    settings: Optimize
    profile: Profile
    seed: int = 0

    def fuse_drawing(self, drawing: Drawing) -> Drawing:
        """Clean and fuse every layer. After this, they may be merged, moved or cut."""
        return replace(drawing, layers=tuple(map_in_threads(self.fuse_layer, drawing.layers)))

    def route_drawing(self, drawing: Drawing) -> Drawing:
        route = partial(self.route_for_file, size=drawing.size)
        return replace(drawing, layers=tuple(map_in_threads(route, drawing.layers)))

    def merge_pens(self, fused: Drawing) -> Drawing:
        """Merge each pen's layers. They are fused first, since each has its own gaps to keep."""

        def ink_once(layer: Layer) -> Layer:
            strokes, saved = self._drop_doubled_ink(layer.strokes)
            return replace(layer, strokes=strokes, ink_saved=layer.ink_saved + saved)

        drawing = merge_by_pen(fused)
        return replace(drawing, layers=tuple(map(ink_once, drawing.layers)))

    def optimize_if_quicker(self, drawing: Drawing, as_it_came: Drawing) -> Drawing:
        """Fuse and route a drawing, but keep any layer as it came if that plots sooner."""
        keeping_ink = Optimizer(self.settings.model_copy(update={"dedupe": False}), self.profile)

        def choose_quickest(pair: tuple[Layer, Layer]) -> Layer:
            layer, came = pair
            came = _round_for_file(came, drawing.size)
            most = measure_layer(came, self.profile).seconds
            for optimizer in (self, keeping_ink):
                best = optimizer.route_for_file(optimizer.fuse_layer(layer), drawing.size)
                if measure_layer(best, self.profile).seconds <= most:
                    return best
                if not best.ink_saved:
                    break
            return came

        pairs = zip(drawing.layers, as_it_came.layers, strict=True)
        # On a small drawing, threads would only wait for each other.
        apply = map if count_points(drawing.layers) < _FEWEST_POINTS_FOR_THREADS else map_in_threads
        return replace(drawing, layers=tuple(apply(choose_quickest, pairs)))

    def fuse_layer(self, layer: Layer) -> Layer:
        """Drop doubled ink, join and simplify lines, fuse dots, and then thicken bold lines."""
        settings, pen = self.settings, layer.pen.plain
        width = pen.width
        tolerance = min(width / 10, 0.05) if settings.tolerance is None else settings.tolerance
        tolerance = min(tolerance, width / 2)  # Any more would show, and could close a cleared gap.
        once, ink_saved = self._drop_doubled_ink(layer.strokes)
        join = join_into_fewest_strokes if layer.is_line_art else join_ends
        # A user who keeps the doubled ink wants the drawing as it is, so its lines barely move.
        by_time = layer.is_line_art and settings.dedupe and settings.tolerance is None
        strokes = self._simplify(join(once, tolerance, layer.flip), tolerance, by_time)
        unfused, reach = len(strokes), find_fusing_reach(settings, width)
        if settings.fuse and layer.is_line_art:
            strokes = fuse_marks(strokes, width, reach, settings.effort, layer.barriers)
        elif settings.fuse:
            strokes = fuse_dots(strokes, reach, settings.effort, layer.barriers)
        saved = unfused - len(strokes)
        if layer.pen.nib:
            strokes = thicken_strokes(strokes, layer.pen.width, width)
        return replace(
            layer, pen=pen, strokes=strokes, lifts_saved=saved, ink_saved=ink_saved, barriers=()
        )

    def route_layer(self, layer: Layer) -> Layer:
        """Order the strokes, and choose where each closed one starts."""
        settings, profile, strokes = self.settings, self.profile, layer.strokes
        # Ends that the driver joins save a lift, which is worth a good deal of travel.
        lift, effort = ONLY_TRAVEL, str(settings.effort)
        if layer.is_line_art:
            lift = Lift(profile.join_gap, profile.lift_time * profile.travel_speed)
            if effort == "normal" and len(strokes) < _FEWEST_LINES_TO_KICK:
                effort = "unkicked"
        route = partial(route_strokes, effort=effort, flip=layer.flip, lift=lift)
        if settings.seam == "random":
            strokes = scatter_seams(strokes, Stream(self.seed, f"seams of {layer.name}"))
        strokes = expand_dots(strokes)
        moves_seams = settings.seam == "nearest" and effort != "off" and strokes.closed.any()
        if moves_seams:  # There will be two tours, and an open stroke is two stops on each.
            foresee_work(2 * (2 * len(strokes) - int(strokes.closed.sum())) * SECONDS_PER_STOP)
        strokes = route(strokes)
        if moves_seams:
            strokes = move_seams_to_route(strokes)
            if 1 < len(strokes) <= _MOST_LOOPS_TO_REROUTE:  # Moved seams can favour a new order.
                strokes = move_seams_to_route(route(strokes))
        return replace(layer, strokes=strokes)

    def route_for_file(self, layer: Layer, size: tuple[float, float]) -> Layer:
        return _round_for_file(self.route_layer(layer), size)

    def _drop_doubled_ink(self, strokes: Strokes) -> tuple[Strokes, float]:
        """Give the strokes that are left, and the length that was dropped."""
        once = drop_doubled_ink(strokes) if self.settings.dedupe else strokes
        return once, 0.0 if once is strokes else strokes.steps.sum() - once.steps.sum()

    def _simplify(self, strokes: Strokes, tolerance: float, by_time: bool) -> Strokes:
        """Simplify finely or, if `by_time` is set and the plotter gains by it, coarsely.

        Fewer vertices make sharper corners, so whether they save time depends on the plotter.
        """
        fine = simplify_strokes(strokes, tolerance / 3)
        if not by_time:
            return fine
        coarse = simplify_strokes(strokes, tolerance)
        if len(coarse.points) == len(fine.points):
            return fine
        return min(fine, coarse, key=lambda x: time_strokes(expand_dots(x), self.profile))


def merge_by_pen(drawing: Drawing) -> Drawing:
    """Make one layer for each pen, so that all its work is routed together.

    Ink never moves past a pause or a delay, or to another height, speed or handling.
    """
    alike: dict[object, list[Layer]] = {}
    stops = 0
    for index, layer in enumerate(drawing.layers):
        label = Label.read(layer.label)
        stops += label.stops
        key = (stops, layer.pen, label.pen_codes.upper()) if _has_ink(layer) else index
        alike.setdefault(key, []).append(layer)
    numbers = count(1)
    layers = (_merge_layers(x, next(numbers)) if _has_ink(x[0]) else x[0] for x in alike.values())
    merged = replace(drawing, layers=tuple(layers))
    before, after = _list_numbers(drawing), _list_numbers(merged)
    if before and before != after:
        listed = ", ".join(f"{number} is {pen}" for number, pen in after)
        merged = merged.add_warnings(f"--merge-pens gives the layers new numbers: {listed}.")
    return merged


def _has_ink(layer: Layer) -> bool:
    return len(layer.strokes) > 0 and not layer.is_note


def _list_numbers(drawing: Drawing) -> list[tuple[int, str]]:
    numbered = ((Label.read(layer.label).number, layer.pen.name) for layer in drawing.inked)
    return [(number, pen) for number, pen in numbered if number is not None]


def _merge_layers(layers: list[Layer], number: int) -> Layer:
    first = layers[0]
    label = replace(Label.read(first.label), digits=str(number), title=first.pen.name)
    return Layer(
        first.pen.name,
        first.pen,
        Strokes.concatenate(layer.strokes for layer in layers),
        label=None if first.label is None else str(label),
        flip=all(layer.flip for layer in layers),
        lifts_saved=sum(layer.lifts_saved for layer in layers),
        ink_saved=sum(layer.ink_saved for layer in layers),
        is_line_art=any(layer.is_line_art for layer in layers),
        pause=first.pause,
    )


def _round_for_file(layer: Layer, size: tuple[float, float]) -> Layer:
    """Make the strokes exactly what a file will hold, so that all figures agree."""
    strokes = expand_dots(layer.strokes)
    # A tap on the very edge of the paper must not stick out.
    points = np.clip(strokes.points, 0, size).round(DECIMALS) + 0.0
    return replace(layer, strokes=strokes.moved(points))
