"""HPGL, for the vintage plotters that vpype describes."""

import cmath
import copy
import math
import tomllib
from collections.abc import Callable
from dataclasses import replace
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from plotkit.drawing import Drawing, Pen
from plotkit.errors import Fix, InputError, Key, printable, say, suggest
from plotkit.geometry.strokes import Strokes, with_taps
from plotkit.machines.labels import Label
from plotkit.recipe.schema.output import Hpgl
from plotkit.recipe.schema.parsing import PAPERS
from plotkit.vpype_model import PX_PER_MM

# WAS formats.hpgl.devices:
# HPGL plotters and their papers, from vpype's table and the user's ~/.vpype.toml.

Size = tuple[float, float]

# Sizes this close, in mm, are the same paper.
_SAME_SIZE = 0.1
# Letter is a little smaller than A4, but that is no reason to prefer it.
_SIMILAR_AREA = 1.1


def device_and_paper(settings: Hpgl, size: Size) -> tuple[Any, Any]:
    """vpype's description of both. Refuses a device or paper that it lacks."""
    device = _device(settings.device)
    for paper in device.paper_configs:
        if paper.paper_size is not None and _same_size(_size_of(paper), size):
            return device, paper
    for paper in device.paper_configs:
        if paper.paper_size is None:  # It takes any size.
            return device, paper
    way_out = _way_out([_size_of(paper) for paper in device.paper_configs], size)
    raise InputError(
        say(
            "the {} takes no paper of {} mm. {}", device.name, f"{size[0]:g} x {size[1]:g}", way_out
        ),
        ("page", "size"),
    )


def _device(wanted: str) -> Any:
    import vpype

    key = ("output", "hpgl", "device")
    tables = vpype.config_manager.config["device"]
    spellings = [name for name in tables if name.lower() == wanted.lower()]
    if not spellings:
        raise InputError(f"unknown HPGL device {wanted!r}. {suggest(wanted, tables)}", key)
    name = wanted if wanted in spellings else spellings[0]
    try:
        device = vpype.PlotterConfig.from_config(_corrected(name, tables[name]))
    except KeyError as error:
        raise InputError(
            f"the device {name!r} lacks {error}. Add it in ~/.vpype.toml.", key
        ) from None
    except (IndexError, TypeError, ValueError) as error:
        raise InputError(
            f"the device {name!r} has a bad value ({error}). Correct it in ~/.vpype.toml.", key
        ) from None
    return replace(device, name=name)


def _corrected(name: str, table: dict[str, Any]) -> dict[str, Any]:
    """A copy of a device's table without the slips of vpype 1.15."""
    table = copy.deepcopy(table)
    for paper in table["paper"]:  # A unit of the designmate is misspelt.
        origin = paper["origin_location"]
        paper["origin_location"] = ["285mm" if side == "285mmmm" else side for side in origin]
    # The table repeats the 7475A's unit. Origins are in mm and ranges in units, so both still hold.
    has_wrong_unit = name == "hp7550" and table["plotter_unit_length"] == "0.02488mm"
    if has_wrong_unit and "plotter_unit_length" not in _users_table(name):
        table["plotter_unit_length"] = "0.025mm"
    return table


def _users_table(name: str) -> dict[str, Any]:
    try:
        config = tomllib.loads(Path("~/.vpype.toml").expanduser().read_text(encoding="utf-8"))
    except (OSError, RuntimeError, ValueError):
        return {}
    return dict(config.get("device", {}).get(name, {}))


def _size_of(paper: Any) -> Size:
    """In mm, the short side first."""
    short, long = sorted(side / PX_PER_MM for side in paper.paper_size)
    return short, long


def _same_size(a: Size, b: Size) -> bool:
    return np.allclose(sorted(a), sorted(b), atol=_SAME_SIZE)


def _way_out(papers: list[Size], sheet: Size) -> str:
    known = ", ".join(dict.fromkeys(map(_page_name, papers)))
    device = Key("output.hpgl.device", typed="--device")
    needed = np.sort(sheet) - _SAME_SIZE
    roomy = [paper for paper in papers if (needed <= paper).all()]
    if not roomy:
        largest = _page_name(max(papers, key=math.prod))
        return say(
            "Its papers are all too small: {}. Name one with {}, cut the sheet into pages with {}, "
            "or choose another plotter with {}.",
            known,
            Key("page.size", typed="--page"),
            Fix("output.tile.size", largest, f"--tile {largest}"),
            device,
        )
    least_area = min(map(math.prod, roomy))
    best = next(paper for paper in roomy if math.prod(paper) <= least_area * _SIMILAR_AREA)
    page = Fix("page.size", _page_name(best), f"--page {_page_name(best)}", "Use")
    return say("{} (its papers are {}), or choose another plotter with {}.", page, known, device)


def _page_name(size: Size) -> str:
    """What --page calls this paper, which is not always what the device calls it."""
    names = (name for name, named_size in PAPERS.items() if _same_size(named_size, size))
    return next(names, f"{size[0]:g}x{size[1]:g}mm")


# WAS formats.hpgl.writer:
# HPGL, for the devices that vpype describes.
#
# vpype's own writer can neither take a corrected device nor tell what it would crop. Like vpype, this
# one holds a point as a complex number, and starts from CSS pixels.

_Line = NDArray[np.complex128]

# A plotter keeps a border of up to this many mm for its rollers. An origin farther in than that
# is no corner of its reach.
_WIDEST_BORDER = 40
# In plotter units: a point this far beyond the reach is still within it once it is rounded.
_SLACK = 0.49


def setup_notes(settings: Hpgl, size: Size) -> list[str]:
    """How to set the device's switches and load its paper, a line for each note."""
    device, paper = device_and_paper(settings, size)
    notes = (" ".join(printable(str(part.info)).split()) for part in (device, paper))
    return [note for note in notes if note]


def fits_carousel(drawing: Drawing, settings: Hpgl) -> bool:
    device, _ = device_and_paper(settings, drawing.size)
    return bool(len(drawing.pens) <= device.pen_count)


def find_unreached_edge(settings: Hpgl, size: Size) -> float:
    """Find the widest strip at an edge of the paper that the pen cannot reach, in mm."""
    return _Bed(*device_and_paper(settings, size), size).unreached_edge


def check_hpgl(drawing: Drawing, settings: Hpgl, advise: Callable[[float], str]) -> None:
    """Refuse what the device could not plot. `advise` is given the edge that it cannot reach."""
    device, paper = device_and_paper(settings, drawing.size)
    if not fits_carousel(drawing, settings):
        raise InputError(
            say(
                "the sheet uses {} pens and the {} holds {}. Use fewer pens, or {} for a file "
                "per pen.",
                len(drawing.pens),
                device.name,
                device.pen_count,
                Fix("output.split", True, "--split"),
            )
        )
    bed = _Bed(device, paper, drawing.size)
    if not all(bed.reaches(bed.to_units(with_taps(x.strokes))) for x in drawing.inked):
        raise InputError(
            say(
                "some ink or marks lie beyond the {}'s reach, and would be cut off. {}",
                device.name,
                advise(bed.unreached_edge),
            )
        )
    _check_stops(drawing)


def _check_stops(drawing: Drawing) -> None:
    """The carousel stands in for a pause to change pens, but nothing does for any other stop."""
    used: list[Pen] = []
    is_paused = False
    for layer in drawing.plotted:
        is_paused |= layer.pause == "asked"
        if not len(layer.strokes) and not Label.read(layer.label).delay:
            continue
        goes_on = layer.pen in (used if layer.pen.refill else used[-1:])
        if used and (Label.read(layer.label).delay or (is_paused and goes_on)):
            raise InputError(
                say(
                    "the plotter must stop before the layer {}, and HPGL has no pause or "
                    "delay. Leave out any {}, and any ! or +D in the layers' names.",
                    repr(layer.name),
                    Key("pens.refill", typed="--refill"),
                )
            )
        used += [layer.pen] if len(layer.strokes) else []
        is_paused = False


def write_hpgl(drawing: Drawing, settings: Hpgl) -> bytes:
    """Write a drawing that has been checked. Pens go in the carousel in order of first use."""
    device, paper = device_and_paper(settings, drawing.size)
    bed, pens = _Bed(device, paper, drawing.size), drawing.pens
    commands = ["IN", "DF"]
    if settings.velocity is not None:
        commands.append(f"VS{settings.velocity}")
    if paper.set_ps is not None:
        commands.append(f"PS{int(paper.set_ps)}")
    for index, layer in enumerate(drawing.inked):
        strokes = with_taps(layer.strokes)
        points = bed.to_units(strokes)
        if index > 0:
            commands.append("PU")
        commands.append(f"SP{pens.index(layer.pen) + 1}")
        commands += (_draw(points[a:b]) for a, b in pairwise(strokes.offsets.tolist()))
    commands += [f"PU{paper.final_pu_params or ''}", "SP0", "IN"]
    return (";".join(commands) + ";\n").encode("ascii")


def _draw(line: _Line) -> str:
    numbers = [str(number) for number in np.rint(line.view(float)).astype(int).tolist()]
    return f"PU{','.join(numbers[:2])};PD{','.join(numbers[2:])}"


class _Bed:
    """Where a sheet lies in a device's coordinates, and how much of it the pen can reach."""

    def __init__(self, device: Any, paper: Any, size: Size) -> None:
        self._paper = paper
        self._units_per_pixel = 1 / device.plotter_unit_length
        sheet = size[0] * PX_PER_MM, size[1] * PX_PER_MM
        width, height = paper.paper_size or sheet
        if paper.paper_orientation == ("portrait" if width > height else "landscape"):
            width, height = height, width
        self._far_corner = complex(width, height)
        self._turned = (sheet[0] > sheet[1]) != (width > height)

        origin_x, origin_y = paper.origin_location
        if paper.origin_location_reference == "botleft":
            origin_y = height - origin_y
        self._origin = complex(origin_x, origin_y)

        corners = self._from_origin(np.array([0, self._far_corner]))
        self._x_range = sorted(paper.x_range or self._range_between(corners.real))
        self._y_range = sorted(paper.y_range or self._range_between(corners.imag))
        self.unreached_edge = self._overshoot(corners)

    def to_units(self, strokes: Strokes) -> _Line:
        pixels = (strokes.points * PX_PER_MM).view(complex).ravel()
        if self._turned:
            pixels = pixels * cmath.rect(1, -math.pi / 2) + complex(0, self._far_corner.imag)
        if self._paper.rotate_180:
            pixels = self._far_corner - pixels
        return self._from_origin(pixels)

    def reaches(self, points: _Line) -> bool:
        return bool(self._overshoot(points) <= _SLACK / self._units_per_pixel / PX_PER_MM)

    def _overshoot(self, points: _Line) -> float:
        """In mm: how far the farthest lies out of reach."""
        axes = (points.real, self._x_range), (points.imag, self._y_range)
        units = max(max(low - x.min(), x.max() - high) for x, (low, high) in axes)
        return float(units / self._units_per_pixel / PX_PER_MM)

    def _from_origin(self, pixels: _Line) -> _Line:
        units: _Line = (pixels - self._origin) * self._units_per_pixel
        return units.conj() if self._paper.y_axis_up else units

    def _range_between(self, edges: NDArray[np.float64]) -> tuple[int, int]:
        """The reach along an axis for which the device states none, from the paper's edges."""
        low, high = sorted(round(float(edge)) for edge in edges)
        origin_is_in_a_corner = -low <= _WIDEST_BORDER * PX_PER_MM * self._units_per_pixel
        if origin_is_in_a_corner:
            low = max(low, 0)
        return low, high
