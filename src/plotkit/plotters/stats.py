"""What a drawing costs on a plotter."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from plotkit.drawing import Drawing, Layer
from plotkit.geometry.strokes import Flags, Numbers, Points, Strokes, bounds, norm
from plotkit.geometry.taps import with_taps
from plotkit.plotters.labels import Label, profile_for
from plotkit.plotters.motion import drawing_time, hop_times, step_times
from plotkit.plotters.profiles import Profile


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
    """A sheet's figures: the sums over its layers, each plotted from the origin and back."""

    layers: tuple[LayerStats, ...]


def measure(drawing: Drawing, profile: Profile, as_driven: Drawing | None = None) -> Stats:
    """Given the same layers as the driver would flatten them, the ink is the drawing's own."""
    timed = [measure_layer(layer, profile) for layer in (as_driven or drawing).plotted]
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


def measure_layer(layer: Layer, profile: Profile) -> LayerStats:
    strokes, profile = with_taps(layer.strokes), profile_for(layer, profile)
    hops, lifted = _hops(strokes, profile)
    as_driven = Strokes(strokes.points, strokes.offsets[lifted])
    seconds = drawing_time(as_driven, profile) + float(hop_times(hops[lifted], profile).sum())
    delay = Label.read(layer.label).delay
    return LayerStats(
        name=layer.name,
        strokes=len(strokes),
        pen_lifts=len(as_driven),
        pen_down_mm=round(float(strokes.steps.sum()), 3),
        pen_up_mm=round(float(hops.sum()), 3),
        seconds=round(seconds + len(as_driven) * profile.lift_time + delay, 3),
    )


def _hops(strokes: Strokes, profile: Profile) -> tuple[Numbers, Flags]:
    """The length of each gap, and whether the driver lifts the pen for it."""
    hops = norm(np.subtract(*strokes.hops()))
    lifted = hops > profile.join_gap
    lifted[[0, -1]] = True
    return hops, lifted


def clock(strokes: Strokes, profile: Profile, start: Points | None = None) -> Numbers:
    """When the pen reaches each point, coming from the origin or from `start`."""
    hops, lifted = _hops(strokes, profile)
    if start is not None:
        hops[0] = norm(strokes.points[0] - start)
    as_driven = Strokes(strokes.points, strokes.offsets[lifted])
    seconds = step_times(as_driven, profile)
    seconds[as_driven.offsets[:-1]] = hop_times(hops[lifted][:-1], profile) + profile.lift_time
    return np.cumsum(seconds)


def bed_warnings(drawing: Drawing, profile: Profile, fix: str) -> tuple[str, ...]:
    """A warning if the ink lies out of reach, with the paper's corner at the plotter's home."""
    corners = np.array([bounds(layer.strokes.points) for layer in drawing.inked])
    left, top, right, bottom = bounds(corners.reshape(-1, 2))
    width, height = drawing.size
    if profile.turns_page and height > width:
        across, down = bottom, width - left
    else:
        across, down = right, (height - top if profile.home_at_bottom else bottom)
    if _within_reach(across, down, profile):
        return ()
    if not profile.turns_page and height > width and _within_reach(down, across, profile):
        fix = "It does not turn a page itself: use --landscape, or smaller paper."
    return (
        f"the drawing reaches {across:.0f} x {down:.0f} mm, beyond the {profile.bed_width:g} x "
        f"{profile.bed_height:g} mm bed of the {profile.name}. {fix}",
    )


def _within_reach(across: float, down: float, profile: Profile) -> bool:
    return across <= profile.bed_width + 0.05 and down <= profile.bed_height + 0.05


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
