"""Cutting a pen's work into parts, with a pause for refilling before each."""

from dataclasses import dataclass, replace

import numpy as np

from plotkit.drawing import DECIMALS, Drawing, Layer, Pen
from plotkit.errors import InputError
from plotkit.geometry.stretches import (
    cut_stretch,
    find_place,
    find_stroke,
    interpolate_value,
    shift_place,
)
from plotkit.geometry.strokes import LONGEST_TAP, Numbers, Strokes, collapse_taps, expand_dots, norm
from plotkit.limits import MAX_LAYERS
from plotkit.machines.labels import Label, apply_label_speed
from plotkit.machines.motion import time_hops
from plotkit.machines.profiles import Profile, Size
from plotkit.machines.stats import time_arrivals
from plotkit.recipe.schema import parsing

# This many mm are held back, so that rounding the point of a cut pushes no part over its limit.
_SPARE_INK = 0.002
# A part ends between two strokes if that wastes no more than this share of a filling.
_WASTE = 0.1


@dataclass(frozen=True)
class _Filling:
    """What one filling of a pen is good for, in mm of ink or in seconds."""

    amount: float
    #: Each part uses this much besides its drawing.
    overhead: float
    #: A pen with less than this left is refilled before it starts a part.
    dregs: float
    #: This is given only if the filling is counted in seconds.
    profile: Profile | None = None

    def measure_use(self, layer: Layer) -> Numbers:
        """Measure how much the layer has used on reaching each of its points."""
        if self.profile is None:
            return np.cumsum(layer.strokes.steps)
        start = tuple(layer.strokes.points[0])
        return time_arrivals(layer.strokes, apply_label_speed(layer, self.profile), start)


def add_refills(drawing: Drawing, profile: Profile) -> Drawing:
    """Cut the layers of each pen that needs refills. Its ink counts on from layer to layer."""
    parts: dict[int, list[Layer]] = {}
    for pen in drawing.pens:
        if pen.refill:
            filling = _make_filling(pen.refill, drawing.size, profile)
            parts |= _cut_pens_layers(drawing, pen, filling)
    layers = (x for index, layer in enumerate(drawing.layers) for x in parts.get(index, [layer]))
    return replace(drawing, layers=tuple(layers))


def cut_part(strokes: Strokes, start: float, end: float) -> Strokes:
    """Cut out the strokes between two places, rounded as a file would hold them."""
    part = cut_stretch(strokes, start, end)
    return expand_dots(collapse_taps(part.moved(part.points.round(DECIMALS)), 0.001))


def continue_layer(layer: Layer) -> Layer:
    """Label a layer as the rest of itself, which does not pause or wait a second time."""
    label = layer.label and str(Label.read(layer.label).drop_stops())
    return replace(layer, label=label, label_alone=None)


def _make_filling(refill: float | str, size: Size, profile: Profile) -> _Filling:
    if not isinstance(refill, str):
        return _Filling(refill, _SPARE_INK, 2 * LONGEST_TAP)
    seconds = parsing.read_seconds(refill)
    farthest = norm(np.array([size]) + np.abs(profile.origin))
    from_home = float(time_hops(farthest, profile)[0]) + profile.lift_time
    return _Filling(seconds, min(2 * from_home, seconds / 2), 1, profile)


def _cut_pens_layers(drawing: Drawing, pen: Pen, filling: _Filling) -> dict[int, list[Layer]]:
    """Give the parts of each of one pen's layers, by the layer's index."""
    used = {
        index: filling.measure_use(layer)
        for index, layer in enumerate(drawing.layers)
        if layer.pen == pen and len(layer.strokes) and not layer.is_note
    }
    needed = sum(reached[-1] for reached in used.values())
    trips = filling.overhead * len(used) if filling.profile else 0
    if needed + trips <= filling.amount:
        return {}
    if needed / filling.amount > MAX_LAYERS:
        work = f"{needed / 3600:.0f} h" if filling.profile else f"{needed / 1000:.1f} m of ink"
        raise InputError(
            f"{work} would take over {MAX_LAYERS:,} refills, the limit. "
            "Give a longer length or time, such as 20m or 15min; a bare number is in mm.",
            ("pens", pen.name, "refill"),
        )
    parts, left = {}, 0.0
    for index, reached in used.items():
        layer = drawing.layers[index]
        # Where the plotter stops already, the pen can be filled.
        left = 0 if layer.pause == "asked" else left
        parts[index], left = _cut_layer(layer, reached, filling, left)
    return parts


def _cut_layer(
    layer: Layer, used: Numbers, filling: _Filling, left: float
) -> tuple[list[Layer], float]:
    """Cut a layer into parts, for a pen that starts with `left`. Also give what is left after."""
    strokes = layer.strokes
    parts: list[Layer] = []
    start, last = 0.0, len(used) - 1
    while start < last:
        is_fresh = left - filling.overhead < filling.dregs
        room = (filling.amount if is_fresh else left) - filling.overhead
        before = interpolate_value(used, start)
        end = _find_stop(strokes, used, start, before + room, room * _WASTE)
        left = room - (used[-1] - before) if end == last else 0.0
        model = replace(continue_layer(layer), lifts_saved=0, ink_saved=0) if parts else layer
        part = cut_part(strokes, start, end)
        parts.append(replace(model, strokes=part, pause="asked" if is_fresh else model.pause))
        if end == find_stroke(strokes, end)[1]:
            start = end + 1
        else:
            # The next part backs up for an overlap, but by at most half a filling, or a slow
            # plotter would never get on.
            halfway = (
                find_place(strokes, used, interpolate_value(used, end) - room / 2)
                if is_fresh
                else start
            )
            start = max(shift_place(strokes, end, -layer.pen.refill_overlap), halfway, start)
    if len(parts) > 1:
        parts = [_add_suffix(part, f"part {number}") for number, part in enumerate(parts, 1)]
    return parts, left


def _find_stop(strokes: Strokes, used: Numbers, start: float, most: float, waste: float) -> float:
    """Find where a part ends: where `most` is used, or before that stroke if little is wasted."""
    end = find_place(strokes, used, most)
    first, last = find_stroke(strokes, end)
    if end < last and first > start and most - used[first] < max(waste, LONGEST_TAP):
        return first - 1
    return end


def _add_suffix(layer: Layer, suffix: str) -> Layer:
    label = layer.label and str(Label.read(layer.label).extend_title(suffix))
    return replace(layer, name=f"{layer.name} {suffix}", label=label)
