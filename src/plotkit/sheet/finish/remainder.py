"""What is left of a plot from some moment on, in its own order. `plotkit resume` writes this."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from plotkit.drawing import Drawing, Layer
from plotkit.errors import InputError, blame_key, suggest
from plotkit.geometry import stretches
from plotkit.geometry.strokes import Numbers, expand_dots, norm
from plotkit.machines.labels import Label, apply_label_speed, write_label
from plotkit.machines.motion import time_hops
from plotkit.machines.profiles import Profile
from plotkit.machines.stats import format_duration, format_exact_duration, list_trips, time_arrivals
from plotkit.recipe.schema.values import Moment, Stretch
from plotkit.sheet.finish.refills import continue_layer, cut_part

# A point that is more mm than this from any ink must have been measured wrongly.
_FARTHEST = 10


class _Place(NamedTuple):
    layer: int
    #: An index into the layer's points, with a fraction for a place between two.
    along: float


def cut_remainder(drawing: Drawing, wanted: Stretch, profile: Profile) -> Drawing:
    """Cut out the wanted stretch of a plot, with some overlap at each end."""
    layers = [
        replace(layer, strokes=expand_dots(layer.strokes), label=write_label(layer, position))
        for position, layer in enumerate(drawing.layers, 1)
        if not layer.is_note
    ]
    with blame_key("--layer"):
        timeline = _Timeline(replace(drawing, layers=tuple(layers)), wanted.layer, profile)
    with blame_key("--at"):
        start = timeline.skip_to_ink(timeline.find_place(wanted.start))
    end = None
    if wanted.end:
        with blame_key("--until"):
            end = timeline.find_place(wanted.end, after=start)
        if end <= start:
            raise InputError("--until must be later than --at.")
        end = timeline.shift_place(end, wanted.overlap)
    start = timeline.shift_place(start, -wanted.overlap)
    words = f"It starts {timeline.describe(start)}."
    if end:
        words += f" It ends {timeline.describe(end)}."
    return replace(drawing, layers=_cut_between(layers, start, end), notes=(lambda: words,))


def _cut_between(layers: list[Layer], start: _Place, end: _Place | None) -> tuple[Layer, ...]:
    kept = layers[start.layer : end and end.layer + 1]
    for index in {start.layer, end.layer if end else start.layer}:
        strokes = layers[index].strokes
        first = start.along if index == start.layer else 0
        last = end.along if end and index == end.layer else len(strokes.points) - 1
        kept[index - start.layer] = replace(layers[index], strokes=cut_part(strokes, first, last))
    # The person has just put the pen in, so the layer's own pause and delay are over.
    kept[0] = replace(continue_layer(kept[0]), pause=None)
    return tuple(kept)


class _Timeline:
    """When the pen reaches each point of the plot, or of one named layer.

    The way home between layers is counted only for G-code.
    """

    def __init__(self, drawing: Drawing, name: str | None, profile: Profile) -> None:
        layers, trips = list(drawing.layers), list_trips(drawing, profile)
        self._layers, self._profile = layers, profile
        self._what = "the plot" if name is None else f"layer {name!r}"
        self._times: dict[int, Numbers] = {}
        seconds, pen = 0.0, profile.find_home(drawing.size)
        for index in range(len(layers)) if name is None else _find_layers(layers, name):
            strokes = layers[index].strokes
            seconds += Label.read(layers[index].label).find_delay(profile.label_codes)
            if len(strokes):
                self._times[index] = seconds + time_arrivals(
                    strokes, apply_label_speed(layers[index], profile), pen
                )
                seconds, pen = float(self._times[index][-1]), tuple(strokes.points[-1])
            if profile.reads_gcode and index < len(layers) - 1:
                way, pen = norm(np.subtract([pen], trips[index][1])), trips[index][1]
                seconds += float(time_hops(way, profile)[0])
        self._seconds = seconds

    def find_place(self, moment: Moment, after: _Place | None = None) -> _Place:
        """Find where the pen is at a moment. For an end, `after` is the start."""
        if moment.spot is not None:
            return self._find_nearest(moment.spot, after or _Place(0, 0))
        seconds = self._seconds * (moment.share or 0) if moment.seconds is None else moment.seconds
        if after is None and moment.seconds is not None and seconds > self._seconds:
            raise self._refuse_late_moment()
        # An end may be a rounded figure, or include the way home.
        if seconds > self._seconds * 1.02 + 10:
            raise self._refuse_late_moment()
        begun = (index for index, times in self._times.items() if times[0] <= seconds)
        index = max(begun, default=min(self._times))
        strokes = self._layers[index].strokes
        return _Place(index, stretches.find_place(strokes, self._times[index], seconds))

    def skip_to_ink(self, place: _Place) -> _Place:
        """Move a place at the end of a stroke on to the start of the next. Leave any other."""
        strokes = self._layers[place.layer].strokes
        if place.along < stretches.find_stroke(strokes, place.along)[1]:
            return place
        if place.along + 1 < len(strokes.points):
            return _Place(place.layer, place.along + 1)
        later = range(place.layer + 1, len(self._layers))
        index = next((index for index in later if len(self._layers[index].strokes)), None)
        if index is None:
            raise InputError("that is the very end, so nothing is left. Give an earlier moment.")
        return _Place(index, 0)

    def shift_place(self, place: _Place, distance: float) -> _Place:
        strokes = self._layers[place.layer].strokes
        return _Place(place.layer, stretches.shift_place(strokes, place.along, distance))

    def describe(self, place: _Place) -> str:
        layer = self._layers[place.layer]
        x, y = stretches.find_point(layer.strokes, place.along)
        words = f"at {x:.1f},{y:.1f} in layer {layer.name!r}"
        if place.layer not in self._times:
            return words
        seconds = stretches.interpolate_value(self._times[place.layer], place.along)
        return (
            f"{words}, {format_duration(seconds)} into {self._what} ({seconds / self._seconds:.0%})"
        )

    def _find_nearest(self, spot: tuple[float, ...], after: _Place) -> _Place:
        """Find the ink that is nearest to a point on the page, from `after` onwards."""
        found = []
        for index in (index for index in self._times if index >= after.layer):
            strokes = self._layers[index].strokes
            earliest = after.along if index == after.layer else 0
            along, distance = stretches.find_nearest_place(strokes, np.array(spot), earliest)
            # The very end of a stroke may be the place that failed, so it is not yet done.
            first, last = stretches.find_stroke(strokes, along)
            found.append((distance, _Place(index, max(min(along, last - 1e-6), first + 1e-6))))
        distance, place = min(found, default=(np.inf, after))
        if distance > _FARTHEST:
            later = " after the start" if any(after) else ""
            raise InputError(
                f"{self._what} has no ink within {_FARTHEST} mm of that point{later}. "
                "Measure x,y in mm from the page's top left corner."
            )
        return place

    def _refuse_late_moment(self) -> InputError:
        whole = format_exact_duration(self._seconds)
        return InputError(
            f"that is past the end: {self._what} takes {whole} on the {self._profile.name}. "
            "Give an earlier time or a percentage, or name your own plotter with --plotter."
        )


def _find_layers(layers: list[Layer], name: str) -> list[int]:
    """Find the layers with this number, label or title. One cut for refills gives all its parts."""
    wanted = name.strip().casefold()
    titles = [Label.read(layer.label).title for layer in layers]

    def has_name(index: int) -> bool:
        layer, title = layers[index], titles[index]
        names = (layer.name, layer.label or "", title, title.rpartition(" part ")[0])
        return wanted in (text.casefold() for text in names if text)

    def starts_with_name(index: int) -> bool:
        return titles[index].casefold().startswith(f"{wanted} ")

    numbers = [str(Label.read(layer.label).number) for layer in layers]
    inked = [index for index, layer in enumerate(layers) if len(layer.strokes)]
    found = [index for index in inked if numbers[index] == wanted]
    found = found or list(filter(has_name, inked)) or list(filter(starts_with_name, inked))
    if not found:
        known = [titles[index] or layers[index].name for index in inked]
        raise InputError(f"there is no layer {name!r} with ink. {suggest(name, known[:30])}")
    # Further pens of the same layer follow it, under longer titles.
    for index in range(found[-1] + 1, len(layers)):
        if layers[index].label_alone is None:
            break
        found.append(index)
    return found
