"""The whole treatment for a layer: clean, fuse, route, and place the seams."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from itertools import count
from typing import TYPE_CHECKING

import numpy as np

from plotkit.drawing import DECIMALS, Drawing, Layer, Pen
from plotkit.geometry.randomness import Stream
from plotkit.geometry.strokes import Strokes, expand_dots
from plotkit.geometry.tours import ONLY_TRAVEL, Lift
from plotkit.machines.labels import Label
from plotkit.machines.motion import drawing_time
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
from plotkit.recipe.schema.settings import Optimize, fusing_reach
from plotkit.vpype_model import as_lines, from_collection, pen_width, to_collection

if TYPE_CHECKING:
    import vpype


# WAS optimize.pens:
# One layer for each pen, so that all its work is routed together.


def merge_by_pen(drawing: Drawing) -> Drawing:
    """Ink never moves past a pause or a delay, or to another height, speed or handling."""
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
        merged = merged.warned(f"--merge-pens gives the layers new numbers: {listed}.")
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


# WAS optimize.line_collections:
# The optimiser's door for vpype's line collections: a recipe's, a document's or a pipeline's.

Step = Callable[[Layer], Layer]

# A recipe's collection has this property, for what vpype has no place for, such as cleared gaps.
_LAYER = "plotkit_layer"


def optimize_lines(lines: vpype.LineCollection, *steps: Step) -> vpype.LineCollection:
    """The collection after these steps. A recipe's own is used up, and any other is left alone."""
    layer = _layer_in(lines)
    if is_own := lines.property_exists(_LAYER):
        lines.lines.clear()  # A million lines take 130 MB.
    for step in steps:
        layer = step(layer)
    if is_own:
        return _collection_of(layer)
    result = to_collection(layer.strokes)
    result.metadata.update(lines.metadata)
    return result


def optimize_layer(layer: Layer, step: Step) -> Layer:
    return _layer_in(optimize_lines(_collection_of(layer), step))


def _collection_of(layer: Layer) -> vpype.LineCollection:
    lines = as_lines(layer.strokes, 1)
    lines.set_property(_LAYER, layer)
    return lines


def _layer_in(lines: vpype.LineCollection) -> Layer:
    layer: Layer | None = lines.property(_LAYER)
    if layer:
        return replace(layer, strokes=from_collection(lines, 1))
    return Layer("", Pen("", "#000000", pen_width(lines)), from_collection(lines))


# WAS optimize.optimizer:
# The whole treatment for a layer: clean, fuse, route, and place the seams.

_MOST_LOOPS_TO_REROUTE = 20_000


@dataclass(frozen=True)
class Optimizer:
    settings: Optimize
    profile: Profile
    seed: int = 0
    #: Whether layers go through as vpype's line collections. Another program's SVG does not,
    #: since importing vpype takes longer than optimising most drawings.
    uses_vpype: bool = False

    def prepared(self, drawing: Drawing) -> Drawing:
        """Cleaned and fused. From here on its layers may be merged, moved or cut."""
        return self._treated(drawing, self.prepare)

    def merged_by_pen(self, prepared: Drawing) -> Drawing:
        """Layers are fused before this, since each has its own cleared gaps to respect."""

        def once(layer: Layer) -> Layer:
            strokes = self._inked_once(layer.strokes)
            saved = layer.ink_saved + layer.strokes.steps.sum() - strokes.steps.sum()
            return replace(layer, strokes=strokes, ink_saved=saved)

        drawing = merge_by_pen(prepared)
        return replace(drawing, layers=tuple(map(once, drawing.layers)))

    def routed(self, drawing: Drawing) -> Drawing:
        return self._treated(
            drawing, lambda layer: _round_for_file(self.arrange(layer), drawing.size)
        )

    def never_slower(self, drawing: Drawing, as_it_came: Drawing) -> Drawing:
        """Prepared and routed, with no layer taking longer than it does in the other drawing."""
        keeping_ink = Optimizer(self.settings.model_copy(update={"dedupe": False}), self.profile)

        def seconds(layer: Layer) -> float:
            return measure_layer(layer, self.profile).seconds

        def quickest(pair: tuple[Layer, Layer]) -> Layer:
            layer, came = pair
            came = _round_for_file(came, drawing.size)
            most = seconds(came)
            for optimizer in (self, keeping_ink):
                best = _round_for_file(optimizer.arrange(optimizer.prepare(layer)), drawing.size)
                if seconds(best) <= most:
                    return best
                if not best.ink_saved:
                    break
            return came

        pairs = zip(drawing.layers, as_it_came.layers, strict=True)
        return replace(drawing, layers=tuple(map_in_threads(quickest, pairs)))

    def prepare(self, layer: Layer) -> Layer:
        settings, width = self.settings, layer.pen.width
        tolerance = min(width / 10, 0.05) if settings.tolerance is None else settings.tolerance
        tolerance = min(tolerance, width / 2)  # Any more would show, and could close a cleared gap.
        once = self._inked_once(layer.strokes)
        ink_saved = 0.0 if once is layer.strokes else layer.strokes.steps.sum() - once.steps.sum()
        clean = join_into_fewest_strokes if layer.is_line_art else join_ends
        # Whoever keeps the doubled ink wants the drawing as it is, so its lines barely move.
        by_time = layer.is_line_art and settings.dedupe and settings.tolerance is None
        strokes = self._simplified(clean(once, tolerance, layer.flip), tolerance, by_time)
        unfused, reach = len(strokes), fusing_reach(settings, width)
        if settings.fuse and layer.is_line_art:
            strokes = fuse_marks(strokes, width, reach, settings.effort, layer.barriers)
        elif settings.fuse:
            strokes = fuse_dots(strokes, reach, settings.effort, layer.barriers)
        saved = unfused - len(strokes)
        return replace(layer, strokes=strokes, lifts_saved=saved, ink_saved=ink_saved, barriers=())

    def arrange(self, layer: Layer) -> Layer:
        settings, profile, strokes = self.settings, self.profile, layer.strokes
        # Ends that the driver joins save a lift, which is worth a good deal of travel.
        lift = ONLY_TRAVEL
        if layer.is_line_art:
            lift = Lift(profile.join_gap, profile.lift_time * profile.travel_speed)
        if settings.seam == "random":
            strokes = scatter_seams(strokes, Stream(self.seed, f"seams of {layer.name}"))
        strokes = route_strokes(expand_dots(strokes), settings.effort, layer.flip, lift)
        if settings.seam == "nearest" and settings.effort != "off" and strokes.closed.any():
            strokes = move_seams_to_route(strokes)
            if 1 < len(strokes) <= _MOST_LOOPS_TO_REROUTE:  # Moved seams can favour a new order.
                strokes = move_seams_to_route(
                    route_strokes(strokes, settings.effort, layer.flip, lift)
                )
        return replace(layer, strokes=strokes)

    def _inked_once(self, strokes: Strokes) -> Strokes:
        return drop_doubled_ink(strokes) if self.settings.dedupe else strokes

    def _treated(self, drawing: Drawing, step: Step) -> Drawing:
        treat = partial(optimize_layer, step=step) if self.uses_vpype else step
        return replace(drawing, layers=tuple(map_in_threads(treat, drawing.layers)))

    def _simplified(self, strokes: Strokes, tolerance: float, by_time: bool) -> Strokes:
        """Fewer vertices make sharper corners, so whether they save time depends on the plotter."""
        fine = simplify_strokes(strokes, tolerance / 3)
        if not by_time:
            return fine
        coarse = simplify_strokes(strokes, tolerance)
        if len(coarse.points) == len(fine.points):
            return fine
        return min(fine, coarse, key=lambda x: drawing_time(expand_dots(x), self.profile))


def _round_for_file(layer: Layer, size: tuple[float, float]) -> Layer:
    """Exactly as a file will hold them, so that all figures agree."""
    strokes = expand_dots(layer.strokes)
    # A tap on the very edge of the paper must not stick out.
    points = np.clip(strokes.points, 0, size).round(DECIMALS) + 0.0
    return replace(layer, strokes=strokes.moved(points))
