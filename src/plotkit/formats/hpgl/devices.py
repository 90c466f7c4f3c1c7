"""HPGL plotters and their papers, from vpype's table and the user's ~/.vpype.toml."""

import copy
import math
import tomllib
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from plotkit.errors import Fix, InputError, Key, say, suggest
from plotkit.formats.vpype_model import PX_PER_MM
from plotkit.recipe.schema.output import Hpgl
from plotkit.recipe.schema.parsing import PAPERS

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
