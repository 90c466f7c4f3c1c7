"""HPGL, through vpype's devices."""

import io
import re
from dataclasses import replace
from typing import Any

import numpy as np

from plotkit.drawing import Drawing
from plotkit.errors import InputError, suggest
from plotkit.formats.vpype_model import PX_PER_MM, to_layer
from plotkit.recipe.schema.output import Hpgl


def device_and_paper(settings: Hpgl, size: tuple[float, float]) -> tuple[Any, Any]:
    """vpype's description of both. Refuses a device or paper that it lacks."""
    import vpype

    devices = vpype.config_manager.config["device"]
    name = next((name for name in devices if name.lower() == settings.device.lower()), None)
    if name is None:
        fix = suggest(settings.device, devices)
        raise InputError(
            f"unknown HPGL device {settings.device!r}. {fix}", ("output", "hpgl", "device")
        )
    for paper in devices[name]["paper"]:  # vpype 1.15 misspells a unit of the designmate.
        paper["origin_location"] = [
            side.replace("mmmm", "mm") if isinstance(side, str) else side
            for side in paper["origin_location"]
        ]
    device = replace(vpype.config_manager.get_plotter_config(name), name=name)
    for paper in sorted(device.paper_configs, key=lambda paper: paper.paper_size is None):
        any_size = paper.paper_size is None
        if any_size or np.allclose(np.sort(paper.paper_size) / PX_PER_MM, sorted(size), atol=0.1):
            return device, paper
    known = ", ".join(
        "{} ({:.0f}x{:.0f}mm)".format(paper.name, *np.sort(paper.paper_size) / PX_PER_MM)
        for paper in device.paper_configs
    )
    raise InputError(
        f"the {name} takes no paper of {size[0]:g} x {size[1]:g} mm. Use one of its own: {known}; "
        "or choose another output.hpgl.device.",
        ("page", "size"),
    )


def fits_carousel(drawing: Drawing, settings: Hpgl) -> bool:
    return bool(len(drawing.pens) <= device_and_paper(settings, drawing.size)[0].pen_count)


def write_hpgl(drawing: Drawing, settings: Hpgl, warnings: list[str]) -> bytes:
    """Adds to `warnings`. Pens go in the carousel in order of first use."""
    import vpype

    device, paper = device_and_paper(settings, drawing.size)
    pens = drawing.pens
    if not fits_carousel(drawing, settings):
        raise InputError(
            f"the sheet uses {len(pens)} pens and the {device.name} holds {device.pen_count}. "
            "Use fewer pens, or --split for a file per pen."
        )
    width, height = drawing.size
    document = vpype.Document(page_size=(width * PX_PER_MM, height * PX_PER_MM))
    for index, layer in enumerate(drawing.plotted):
        # vpype plots by layer number and picks the pen by that number modulo the carousel's size.
        document[index * device.pen_count + pens.index(layer.pen) + 1] = to_layer(layer)
    if _loses_ink(document, paper, device):
        warnings.append(
            f"HPGL clips ink and marks beyond the {device.name}'s reach. Widen the margin."
        )
    if any(layer.pause == "asked" for layer in drawing.layers):
        warnings.append("HPGL has no pause, so the plotter will not stop for refills or ! layers.")
    return _hpgl(document, paper, device, settings.velocity).encode("ascii")


def _loses_ink(document: Any, paper: Any, device: Any) -> bool:
    """Whether vpype will crop the drawing to the device's reach, which it does silently."""
    if paper.x_range is None or paper.y_range is None:
        return False
    left, top, right, bottom = document.bounds()
    probe = document.clone()  # The diagonal of its bounds is cropped exactly if the drawing is.
    probe.add([[complex(left, top), complex(right, bottom)]])
    corners = np.array(re.findall(r"-?\d+,-?\d+", _hpgl(probe, paper, device, None))[:2] or ["0,0"])
    span = np.ptp([[int(n) for n in corner.split(",")] for corner in corners], axis=0)
    wanted = np.array([right - left, bottom - top]) / device.plotter_unit_length
    return bool(span.sum() < wanted.sum() - 3)


def _hpgl(document: Any, paper: Any, device: Any, velocity: int | None) -> str:
    import vpype

    text = io.StringIO()
    width, height = document.page_size
    vpype.write_hpgl(
        text,
        document,
        paper.name,
        width > height,
        False,
        device.name,
        velocity,
        absolute=True,
        quiet=True,
    )
    return text.getvalue()
