"""HPGL, for the vintage plotters in vpype's table of devices and in the user's ~/.vpype.toml.

The table is vpype's, but the code is written here. vpype's own writer cannot be given a corrected
device, and it silently crops ink that is out of reach. plotkit refuses such a sheet instead.
"""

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
from plotkit.errors import Fix, InputError, Key, make_printable, say, suggest
from plotkit.geometry.strokes import Strokes, expand_dots
from plotkit.machines.labels import Label
from plotkit.machines.profiles import Size
from plotkit.recipe.schema.output import Hpgl
from plotkit.recipe.schema.parsing import PAPERS
from plotkit.vpype_model import PX_PER_MM

# Sizes this close, in mm, are the same paper.
_SAME_SIZE = 0.1
# Letter is a little smaller than A4, but that is no reason to prefer it.
_SIMILAR_AREA = 1.1

# As in vpype, a point is a complex number, and a length starts out in CSS pixels.
_Line = NDArray[np.complex128]

# A plotter keeps a border of up to this many mm for its rollers. An origin that is farther from
# the edge than this lies inside the reach, and not at its corner.
_WIDEST_BORDER = 40
# A point this many plotter units out of reach comes within reach when it is rounded.
_SLACK = 0.49


def write_hpgl(drawing: Drawing, settings: Hpgl) -> bytes:
    """Write a drawing that has been checked. Pens go in the carousel in order of first use."""
    device, paper = find_device_and_paper(settings, drawing.size)
    bed, pens = _Bed(device, paper, drawing.size), drawing.pens
    commands = ["IN", "DF"]
    if settings.velocity is not None:
        commands.append(f"VS{settings.velocity}")
    if paper.set_ps is not None:
        commands.append(f"PS{int(paper.set_ps)}")
    for index, layer in enumerate(drawing.inked):
        strokes = expand_dots(layer.strokes)
        points = bed.convert_to_units(strokes)
        if index > 0:
            commands.append("PU")
        commands.append(f"SP{pens.index(layer.pen) + 1}")
        commands += (_write_stroke(points[a:b]) for a, b in pairwise(strokes.offsets.tolist()))
    commands += [f"PU{paper.final_pu_params or ''}", "SP0", "IN"]
    return (";".join(commands) + ";\n").encode("ascii")


def check_hpgl(drawing: Drawing, settings: Hpgl, advise: Callable[[float], str]) -> None:
    """Refuse what the device could not plot. `advise` is given the edge that it cannot reach."""
    device, paper = find_device_and_paper(settings, drawing.size)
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
    if not all(bed.reaches(bed.convert_to_units(expand_dots(x.strokes))) for x in drawing.inked):
        raise InputError(
            say(
                "some ink or marks lie beyond the {}'s reach, and would be cut off. {}",
                device.name,
                advise(bed.unreached_edge),
            )
        )
    _check_stops(drawing)


def fits_carousel(drawing: Drawing, settings: Hpgl) -> bool:
    device, _ = find_device_and_paper(settings, drawing.size)
    return bool(len(drawing.pens) <= device.pen_count)


def find_unreached_edge(settings: Hpgl, size: Size) -> float:
    """Find the widest strip at an edge of the paper that the pen cannot reach, in mm."""
    return _Bed(*find_device_and_paper(settings, size), size).unreached_edge


def list_setup_notes(settings: Hpgl, size: Size) -> list[str]:
    """List the notes on setting the device's switches and loading its paper, each as one line."""
    device, paper = find_device_and_paper(settings, size)
    notes = (" ".join(make_printable(str(part.info)).split()) for part in (device, paper))
    return [note for note in notes if note]


def find_device_and_paper(settings: Hpgl, size: Size) -> tuple[Any, Any]:
    """Find vpype's description of the device and of this paper. Refuse either if it has none."""
    device = _load_device(settings.device)
    for paper in device.paper_configs:
        if paper.paper_size is not None and _is_same_size(_measure_paper(paper), size):
            return device, paper
    for paper in device.paper_configs:
        if paper.paper_size is None:  # This entry stands for any size.
            return device, paper
    advice = _advise_on_paper([_measure_paper(paper) for paper in device.paper_configs], size)
    raise InputError(
        say(
            "the {} takes no paper of {} mm. {}", device.name, f"{size[0]:g} x {size[1]:g}", advice
        ),
        ("page", "size"),
    )


def _write_stroke(line: _Line) -> str:
    numbers = [str(number) for number in np.rint(line.view(float)).astype(int).tolist()]
    return f"PU{','.join(numbers[:2])};PD{','.join(numbers[2:])}"


def _check_stops(drawing: Drawing) -> None:
    """Refuse a pause or a delay, since HPGL has neither. The carousel sees to changes of pen."""
    used: list[Pen] = []
    is_paused = False
    for layer in drawing.plotted:
        is_paused |= layer.pause == "asked"
        delay = Label.read(layer.label).delay
        if not len(layer.strokes) and not delay:
            continue
        # A pause before a pen that is already in use can only be a refill or a wait.
        goes_on = layer.pen in (used if layer.pen.refill else used[-1:])
        if used and (delay or (is_paused and goes_on)):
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

        corners = self._count_from_origin(np.array([0, self._far_corner]))
        self._x_range = sorted(paper.x_range or self._infer_range(corners.real))
        self._y_range = sorted(paper.y_range or self._infer_range(corners.imag))
        self.unreached_edge = self._measure_overshoot(corners)

    def convert_to_units(self, strokes: Strokes) -> _Line:
        pixels = (strokes.points * PX_PER_MM).view(complex).ravel()
        if self._turned:
            pixels = pixels * cmath.rect(1, -math.pi / 2) + complex(0, self._far_corner.imag)
        if self._paper.rotate_180:
            pixels = self._far_corner - pixels
        return self._count_from_origin(pixels)

    def reaches(self, points: _Line) -> bool:
        return bool(self._measure_overshoot(points) <= _SLACK / self._units_per_pixel / PX_PER_MM)

    def _measure_overshoot(self, points: _Line) -> float:
        """Measure how far the farthest point lies out of reach, in mm."""
        axes = (points.real, self._x_range), (points.imag, self._y_range)
        units = max(max(low - x.min(), x.max() - high) for x, (low, high) in axes)
        return float(units / self._units_per_pixel / PX_PER_MM)

    def _count_from_origin(self, pixels: _Line) -> _Line:
        units: _Line = (pixels - self._origin) * self._units_per_pixel
        return units.conj() if self._paper.y_axis_up else units

    def _infer_range(self, edges: NDArray[np.float64]) -> tuple[int, int]:
        """Work out the reach along an axis from the paper's edges, if the device states none."""
        low, high = sorted(round(float(edge)) for edge in edges)
        origin_is_in_a_corner = -low <= _WIDEST_BORDER * PX_PER_MM * self._units_per_pixel
        if origin_is_in_a_corner:
            low = max(low, 0)
        return low, high


def _load_device(wanted: str) -> Any:
    import vpype

    key = ("output", "hpgl", "device")
    tables = vpype.config_manager.config["device"]
    spellings = [name for name in tables if name.lower() == wanted.lower()]
    if not spellings:
        raise InputError(f"unknown HPGL device {wanted!r}. {suggest(wanted, tables)}", key)
    name = wanted if wanted in spellings else spellings[0]
    try:
        device = vpype.PlotterConfig.from_config(_correct_table(name, tables[name]))
    except KeyError as error:
        raise InputError(
            f"the device {name!r} lacks {error}. Add it in ~/.vpype.toml.", key
        ) from None
    except (IndexError, TypeError, ValueError) as error:
        raise InputError(
            f"the device {name!r} has a bad value ({error}). Correct it in ~/.vpype.toml.", key
        ) from None
    return replace(device, name=name)


def _correct_table(name: str, table: dict[str, Any]) -> dict[str, Any]:
    """Copy a device's table, and mend the mistakes that it has in vpype 1.15."""
    table = copy.deepcopy(table)
    for paper in table["paper"]:  # A unit of the designmate is misspelt.
        origin = paper["origin_location"]
        paper["origin_location"] = ["285mm" if side == "285mmmm" else side for side in origin]
    # The table repeats the 7475A's unit. Origins are in mm and ranges in units, so both still hold.
    has_wrong_unit = name == "hp7550" and table["plotter_unit_length"] == "0.02488mm"
    if has_wrong_unit and "plotter_unit_length" not in _read_users_table(name):
        table["plotter_unit_length"] = "0.025mm"
    return table


def _read_users_table(name: str) -> dict[str, Any]:
    try:
        config = tomllib.loads(Path("~/.vpype.toml").expanduser().read_text(encoding="utf-8"))
    except (OSError, RuntimeError, ValueError):
        return {}
    return dict(config.get("device", {}).get(name, {}))


def _measure_paper(paper: Any) -> Size:
    """Give a paper's sides in mm, the short one first."""
    short, long = sorted(side / PX_PER_MM for side in paper.paper_size)
    return short, long


def _is_same_size(a: Size, b: Size) -> bool:
    return np.allclose(sorted(a), sorted(b), atol=_SAME_SIZE)


def _advise_on_paper(papers: list[Size], sheet: Size) -> str:
    """Say what to do about a sheet that is none of a device's papers."""
    known = ", ".join(dict.fromkeys(map(_name_paper, papers)))
    device = Key("output.hpgl.device", typed="--device")
    needed = np.sort(sheet) - _SAME_SIZE
    roomy = [paper for paper in papers if (needed <= paper).all()]
    if not roomy:
        largest = _name_paper(max(papers, key=math.prod))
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
    page = Fix("page.size", _name_paper(best), f"--page {_name_paper(best)}", "Use")
    return say("{} (its papers are {}), or choose another plotter with {}.", page, known, device)


def _name_paper(size: Size) -> str:
    """Give the name that --page has for this paper. The device may have another."""
    names = (name for name, named_size in PAPERS.items() if _is_same_size(named_size, size))
    return next(names, f"{size[0]:g}x{size[1]:g}mm")
