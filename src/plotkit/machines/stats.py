"""What a drawing costs on a plotter, and whether it is within reach."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from plotkit.drawing import Drawing, Layer, with_pen_pauses
from plotkit.geometry.strokes import Flags, Numbers, Points, Strokes, bounds, norm, with_taps
from plotkit.machines.labels import Label, profile_for
from plotkit.machines.motion import drawing_time, hop_times, step_times
from plotkit.machines.profiles import Profile

# WAS plotters.beds:
# Whether a drawing lies within a plotter's reach.

# In mm: the pen may pass the edge of the bed by this much, which is half a dot and some rounding.
_SLACK = 0.05


def find_span(drawing: Drawing, profile: Profile) -> Points:
    """Find the least and the greatest x and y of the ink, in the machine's coordinates."""
    corners = np.reshape([bounds(layer.strokes.points) for layer in drawing.inked], (-1, 2))
    width, height = drawing.size
    if profile.turns_page and height > width:
        corners = np.column_stack([corners[:, 1], width - corners[:, 0]])
    corners = np.where(profile.flips, np.subtract(drawing.size, corners), corners) + profile.origin
    return np.array([corners.min(axis=0), corners.max(axis=0)])


def is_on_bed(span: Points, profile: Profile) -> bool:
    bed = np.array([profile.bed_width, profile.bed_height])
    # After homing, GRBL counts backwards from the far corner of its bed.
    corners = [np.array(profile.bed_corner)] if profile.bed_corner else [0 * bed, -bed]
    fits = [(span[0] >= low - _SLACK) & (span[1] <= low + bed + _SLACK) for low in corners]
    return bool(np.any(fits, axis=0).all())


# WAS plotters.stats:
# What a drawing costs on a plotter.

Spot = tuple[float, ...]
#: Where the pen is before a layer, and after it.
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
    """A sheet's figures: the sums over its layers, with the way from home and back."""

    layers: tuple[LayerStats, ...]


def measure(drawing: Drawing, profile: Profile, as_driven: Drawing | None = None) -> Stats:
    """Given the same layers as the driver would flatten them, the ink is the drawing's own."""
    driven = as_driven or drawing
    trips = zip(driven.plotted, list_trips(driven, profile), strict=True)
    timed = [measure_layer(layer, profile, trip) for layer, trip in trips]
    timed[:1] = (replace(x, seconds=round(x.seconds + profile.fixed_time, 3)) for x in timed[:1])
    if as_driven is None:
        return total(timed)
    inks = (round(float(with_taps(layer.strokes).steps.sum()), 3) for layer in drawing.plotted)
    return total(replace(x, pen_down_mm=ink) for x, ink in zip(timed, inks, strict=True))


def total(measured: Iterable[LayerStats]) -> Stats:
    layers = tuple(measured)
    return Stats(
        strokes=sum(layer.strokes for layer in layers),
        pen_lifts=sum(layer.pen_lifts for layer in layers),
        pen_down_mm=round(sum(layer.pen_down_mm for layer in layers), 3),
        pen_up_mm=round(sum(layer.pen_up_mm for layer in layers), 3),
        seconds=round(sum(layer.seconds for layer in layers), 3),
        layers=layers,
    )


def measure_layer(layer: Layer, profile: Profile, trip: Trip = _FROM_THE_CORNER) -> LayerStats:
    strokes, profile = with_taps(layer.strokes), profile_for(layer, profile)
    hops, lifted, travel = _hops(strokes, profile, trip)
    as_driven = Strokes(strokes.points, strokes.offsets[lifted])
    seconds = drawing_time(as_driven, profile) + float(travel.sum())
    delay = Label.read(layer.label).find_delay(profile.label_codes)
    return LayerStats(
        name=layer.name,
        strokes=len(strokes),
        pen_lifts=len(as_driven),
        pen_down_mm=round(float(strokes.steps.sum()), 3),
        pen_up_mm=round(float(hops.sum()), 3),
        seconds=round(seconds + len(as_driven) * profile.lift_time + delay, 3),
    )


def list_trips(drawing: Drawing, profile: Profile) -> list[Trip]:
    """Say for each plotted layer where the pen comes from, and where it goes afterwards."""
    layers, home = with_pen_pauses(drawing.plotted), profile.find_home(drawing.size)
    stops = [not profile.reads_gcode or x.pause or Label.read(x.label).delay for x in layers]
    trips, start = [], home
    for layer, goes_home in zip(layers, [*stops[1:], True], strict=False):
        last = tuple(layer.strokes.points[-1]) if len(layer.strokes) else start
        trips.append((start, home if goes_home else last))
        start = trips[-1][1]
    return trips


def _hops(strokes: Strokes, profile: Profile, trip: Trip) -> tuple[Numbers, Flags, Numbers]:
    """The length of each gap, whether the pen is lifted for it, and the time of those that are."""
    sources, targets = strokes.hops()
    sources[0], targets[-1] = trip
    hops = norm(sources - targets)
    lifted = (hops > profile.join_gap) | profile.reads_gcode
    lifted[[0, -1]] = True
    timed = np.abs(sources - targets).max(axis=1) if profile.travels_by_axis else hops
    return hops, lifted, hop_times(timed[lifted], profile)


def clock(strokes: Strokes, profile: Profile, start: Spot = (0, 0)) -> Numbers:
    """When the pen reaches each point, coming from `start`."""
    _, lifted, travel = _hops(strokes, profile, (start, start))
    as_driven = Strokes(strokes.points, strokes.offsets[lifted])
    seconds = step_times(as_driven, profile)
    seconds[as_driven.offsets[:-1]] = travel[:-1] + profile.lift_time
    return np.cumsum(seconds)


def exact_duration(seconds: float) -> str:
    """Rounded up, and in a form that can be typed back.

    >>> exact_duration(41.2), exact_duration(120), exact_duration(8347)
    ('42 s', '2 min', '2 h 19 min 7 s')
    """
    minutes, rest = divmod(math.ceil(seconds), 60)
    parts = zip((*divmod(minutes, 60), rest), ("h", "min", "s"), strict=True)
    return " ".join(f"{amount} {unit}" for amount, unit in parts if amount) or "0 s"


def duration(seconds: float) -> str:
    """
    >>> duration(42), duration(1762), duration(8347)
    ('42 s', '29 min', '2 h 19 min')
    """
    hours, minutes = divmod(round(seconds / 60), 60)
    if seconds < 100:
        return f"{seconds:.0f} s"
    return f"{hours} h {minutes:02} min" if hours else f"{minutes} min"
