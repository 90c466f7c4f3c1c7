"""Cutting a pen's work into parts, with a pause for refilling before each."""

from dataclasses import dataclass, replace

import numpy as np

from plotkit.drawing import DECIMALS, Drawing, Layer, Pen
from plotkit.errors import InputError
from plotkit.geometry.stretches import place_of, shifted, stretch, stroke_at, value_at
from plotkit.geometry.strokes import LONGEST_TAP, Numbers, Strokes, norm, with_dots, with_taps
from plotkit.limits import MAX_LAYERS
from plotkit.machines.labels import Label, profile_for
from plotkit.machines.motion import hop_times
from plotkit.machines.profiles import Profile
from plotkit.machines.stats import clock
from plotkit.recipe.schema import parsing

# Rounding the point of a cut must not push a part over its limit.
_SPARE_INK = 0.002
# A part stops between strokes if that leaves no more than this share of a filling.
_WASTE = 0.1


@dataclass(frozen=True)
class _Filling:
    """What a pen holds, in mm or in seconds."""

    amount: float
    #: What each part costs besides its drawing.
    overhead: float
    #: Less than this is not worth starting on.
    dregs: float
    #: Given if it is counted in seconds.
    profile: Profile | None = None

    def used(self, layer: Layer) -> Numbers:
        """Up to each point."""
        if self.profile is None:
            return np.cumsum(layer.strokes.steps)
        start = tuple(layer.strokes.points[0])
        return clock(layer.strokes, profile_for(layer, self.profile), start)


def with_refills(drawing: Drawing, profile: Profile) -> list[Layer]:
    """A pen's ink counts on from one of its layers to the next."""
    parts: dict[int, list[Layer]] = {}
    for pen in drawing.pens:
        if pen.refill:
            parts |= _in_parts(drawing, pen, _filling(pen.refill, drawing.size, profile))
    return [
        part for index, layer in enumerate(drawing.layers) for part in parts.get(index, [layer])
    ]


def _filling(refill: float | str, size: tuple[float, float], profile: Profile) -> _Filling:
    if not isinstance(refill, str):
        return _Filling(refill, _SPARE_INK, 2 * LONGEST_TAP)
    seconds = parsing.seconds(refill)
    farthest = norm(np.array([size]) + np.abs(profile.origin))
    from_home = float(hop_times(farthest, profile)[0]) + profile.lift_time
    return _Filling(seconds, min(2 * from_home, seconds / 2), 1, profile)


def _in_parts(drawing: Drawing, pen: Pen, filling: _Filling) -> dict[int, list[Layer]]:
    used = {
        index: filling.used(layer)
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
        parts[index], left = _cut(layer, reached, filling, 0 if layer.pause == "asked" else left)
    return parts


def _cut(layer: Layer, used: Numbers, filling: _Filling, left: float) -> tuple[list[Layer], float]:
    """The layer's parts, and what they leave in the pen."""
    strokes = layer.strokes
    parts: list[Layer] = []
    start, last = 0.0, len(used) - 1
    while start < last:
        is_fresh = left - filling.overhead < filling.dregs
        room = (filling.amount if is_fresh else left) - filling.overhead
        before = value_at(used, start)
        end = _stop(strokes, used, start, before + room, room * _WASTE)
        left = room - (used[-1] - before) if end == last else 0.0
        model = _continuation(layer) if parts else layer
        part = stretch(strokes, start, end)
        part = with_taps(with_dots(part.moved(part.points.round(DECIMALS)), 0.001))
        parts.append(replace(model, strokes=part, pause="asked" if is_fresh else model.pause))
        if end == stroke_at(strokes, end)[1]:
            start = end + 1
        else:
            # However slow the plotter, an overlap must leave some way gained.
            halfway = place_of(strokes, used, value_at(used, end) - room / 2) if is_fresh else start
            start = max(shifted(strokes, end, -layer.pen.refill_overlap), halfway, start)
    if len(parts) > 1:
        parts = [_named(part, f"part {number}") for number, part in enumerate(parts, 1)]
    return parts, left


def _stop(strokes: Strokes, used: Numbers, start: float, most: float, waste: float) -> float:
    end = place_of(strokes, used, most)
    first, last = stroke_at(strokes, end)
    if end < last and first > start and most - used[first] < max(waste, LONGEST_TAP):
        return first - 1
    return end


def _continuation(layer: Layer) -> Layer:
    label = layer.label and str(Label.read(layer.label).continued())
    return replace(layer, label=label, label_alone=None, lifts_saved=0, ink_saved=0)


def _named(layer: Layer, suffix: str) -> Layer:
    label = layer.label and str(Label.read(layer.label).titled(suffix))
    return replace(layer, name=f"{layer.name} {suffix}", label=label)
