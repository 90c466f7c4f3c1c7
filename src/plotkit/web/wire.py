"""Sheets for the page: a JSON header after its length, then each layer's arrays, little-endian."""

import json
from collections.abc import Iterable
from dataclasses import asdict
from typing import Any

from plotkit.drawing import Drawing, is_dark
from plotkit.errors import message_of
from plotkit.export.sheet import Sheet
from plotkit.plotters.stats import clock, measure_layer
from plotkit.web.wording import is_aside, word


def pack(header: dict[str, Any], *arrays: bytes) -> bytes:
    text = json.dumps(header).encode()
    text += b" " * (-len(text) % 4)  # Typed arrays must be aligned.
    return b"".join([len(text).to_bytes(4, "little"), text, *arrays])


def describe_error(error: Exception, recipe: str | None = None) -> dict[str, Any]:
    """Give its text as `error`, with its `key` and its `fixes`."""
    worded = word(message_of(error), recipe=recipe)
    return {"error": worded.pop("text"), **worded}


def for_the_page(messages: Iterable[str]) -> list[dict[str, Any]]:
    return [word(message) for message in messages if not is_aside(message)]


def pack_drawing(header: dict[str, Any], drawing: Drawing, sheet: Sheet | None = None) -> bytes:
    """Points and stroke offsets; with a sheet, also its figures and the time at each point."""
    layers, arrays = [], []
    for index, layer in enumerate(drawing.layers):
        strokes = layer.strokes
        sizes = {"pointCount": len(strokes.points), "strokeCount": len(strokes)}
        layers.append(
            {"color": layer.pen.color, "width": layer.pen.width, "owner": layer.owner} | sizes
        )
        arrays += [strokes.points.astype("<f4").tobytes(), strokes.offsets.astype("<u4").tobytes()]
        if sheet:
            # A poster's figures are those of its tiles, but it is played back whole.
            figures = (
                measure_layer(layer, sheet.plotter.profile)
                if sheet.tiles
                else sheet.stats.layers[index]
            )
            layers[-1]["seconds"] = figures.seconds
            arrays.append(clock(strokes, sheet.plotter.profile).astype("<f4").tobytes())
    page = {"size": drawing.size, "paper": drawing.paper, "dark": is_dark(drawing.paper)}
    stats = {"stats": asdict(sheet.stats), "plotter": sheet.plotter.profile.name} if sheet else {}
    warnings = for_the_page(drawing.warnings)
    return pack({"warnings": warnings, "layers": layers} | page | stats | header, *arrays)
