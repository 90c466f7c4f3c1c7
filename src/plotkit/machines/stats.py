"""What a drawing costs on a plotter: its time, its ink and its pen lifts."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from plotkit.drawing import Drawing, Layer, add_pen_pauses
from plotkit.geometry.strokes import Flags, Numbers, Strokes, expand_dots, norm
from plotkit.machines.labels import Label, apply_label_speed
from plotkit.machines.motion import time_hops, time_steps, time_strokes
from plotkit.machines.profiles import Profile

Spot = tuple[float, ...]
#: A trip says where the pen is before a layer, and where it goes after it.
Trip = tuple[Spot, Spot]
_FROM_THE_CORNER: Trip = (0, 0), (0, 0)


@dataclass(frozen=True, kw_only=True)
class Figures:
    strokes: int
    pen_lifts: int
    pen_down_mm: float
    pen_up_mm: float
    seconds: float


@dataclass(frozen=True, kw_only=True)
class LayerStats(Figures):
    name: str


@dataclass(frozen=True, kw_only=True)
class Stats(Figures):
    """A sheet's figures. They sum its layers, and include the way from home and back."""

    layers: tuple[LayerStats, ...]


def measure_drawing(drawing: Drawing, profile: Profile, as_driven: Drawing | None = None) -> Stats:
    """Measure each layer of a drawing, and add them up.

    `as_driven` holds the same layers with their curves flattened as the driver would. If it is
    given, it supplies every figure but the length of ink.
    """
    driven = as_driven or drawing
    trips = zip(driven.plotted, list_trips(driven, profile), strict=True)
    timed = [measure_layer(layer, profile, trip) for layer, trip in trips]
    timed[:1] = (replace(x, seconds=round(x.seconds + profile.fixed_time, 3)) for x in timed[:1])
    if as_driven is None:
        return add_up_stats(timed)
    inks = (round(float(expand_dots(layer.strokes).steps.sum()), 3) for layer in drawing.plotted)
    return add_up_stats(replace(x, pen_down_mm=ink) for x, ink in zip(timed, inks, strict=True))


def measure_layer(layer: Layer, profile: Profile, trip: Trip = _FROM_THE_CORNER) -> LayerStats:
    strokes, profile = expand_dots(layer.strokes), apply_label_speed(layer, profile)
    hops, lifted, travel = _measure_hops(strokes, profile, trip)
    as_driven = Strokes(strokes.points, strokes.offsets[lifted])
    seconds = time_strokes(as_driven, profile) + float(travel.sum())
    delay = Label.read(layer.label).find_delay(profile.label_codes)
    return LayerStats(
        name=layer.name,
        strokes=len(strokes),
        pen_lifts=len(as_driven),
        pen_down_mm=round(float(strokes.steps.sum()), 3),
        pen_up_mm=round(float(hops.sum()), 3),
        seconds=round(seconds + len(as_driven) * profile.lift_time + delay, 3),
    )


def add_up_stats(measured: Iterable[LayerStats]) -> Stats:
    layers = tuple(measured)
    return Stats(
        strokes=sum(layer.strokes for layer in layers),
        pen_lifts=sum(layer.pen_lifts for layer in layers),
        pen_down_mm=round(sum(layer.pen_down_mm for layer in layers), 3),
        pen_up_mm=round(sum(layer.pen_up_mm for layer in layers), 3),
        seconds=round(sum(layer.seconds for layer in layers), 3),
        layers=layers,
    )


def time_arrivals(strokes: Strokes, profile: Profile, start: Spot = (0, 0)) -> Numbers:
    """Give the time at which the pen reaches each point, if it sets out from `start`."""
    _, lifted, travel = _measure_hops(strokes, profile, (start, start))
    as_driven = Strokes(strokes.points, strokes.offsets[lifted])
    seconds = time_steps(as_driven, profile)
    seconds[as_driven.offsets[:-1]] = travel[:-1] + profile.lift_time
    return np.cumsum(seconds)


def list_trips(drawing: Drawing, profile: Profile) -> list[Trip]:
    """Say for each plotted layer where the pen comes from, and where it goes afterwards."""
    layers, home = add_pen_pauses(drawing.plotted), profile.find_home(drawing.size)
    stops = [not profile.reads_gcode or x.pause or Label.read(x.label).delay for x in layers]
    trips, start = [], home
    for layer, goes_home in zip(layers, [*stops[1:], True], strict=False):
        last = tuple(layer.strokes.points[-1]) if len(layer.strokes) else start
        trips.append((start, home if goes_home else last))
        start = trips[-1][1]
    return trips


def format_duration(seconds: float) -> str:
    """Write a time roughly, for a summary.

    >>> format_duration(42), format_duration(1762), format_duration(8347)
    ('42 s', '29 min', '2 h 19 min')
    """
    hours, minutes = divmod(round(seconds / 60), 60)
    if seconds < 100:
        return f"{seconds:.0f} s"
    return f"{hours} h {minutes:02} min" if hours else f"{minutes} min"


def format_exact_duration(seconds: float) -> str:
    """Write a time rounded up to the second, in a form that can be typed back.

    >>> format_exact_duration(41.2), format_exact_duration(120), format_exact_duration(8347)
    ('42 s', '2 min', '2 h 19 min 7 s')
    """
    minutes, rest = divmod(math.ceil(seconds), 60)
    parts = zip((*divmod(minutes, 60), rest), ("h", "min", "s"), strict=True)
    return " ".join(f"{amount} {unit}" for amount, unit in parts if amount) or "0 s"


def _measure_hops(strokes: Strokes, profile: Profile, trip: Trip) -> tuple[Numbers, Flags, Numbers]:
    """Give each hop's length, whether the pen is lifted for it, and each lifted hop's time."""
    sources, targets = strokes.hops()
    sources[0], targets[-1] = trip
    hops = norm(sources - targets)
    lifted = (hops > profile.join_gap) | profile.reads_gcode
    lifted[[0, -1]] = True
    timed = np.abs(sources - targets).max(axis=1) if profile.travels_by_axis else hops
    return hops, lifted, time_hops(timed[lifted], profile)
