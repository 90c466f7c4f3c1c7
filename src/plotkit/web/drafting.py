"""The pictures that the page asks for while a person designs. These run in a worker."""

import base64
import io
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np
from PIL import Image

from plotkit.drawing import Drawing
from plotkit.editing.controls import controlled
from plotkit.editing.marks import style_of
from plotkit.editing.panels import panel
from plotkit.editing.source import Source, check_points
from plotkit.editing.sweeps import trouble_with_sweep
from plotkit.editing.text import Edit, edited
from plotkit.errors import PlotkitError, message_of
from plotkit.files.inputs import Reader
from plotkit.formats import ifs
from plotkit.formats.flame.reader import split_reference
from plotkit.formats.flame.tags import read_entries
from plotkit.formats.image.pixels import image_size, read_pixels
from plotkit.pipeline.job import Job
from plotkit.placing import box_on
from plotkit.recipe.raw import RawRecipe
from plotkit.recipe.schema.layers import LayerSpec
from plotkit.recipe.sweep import sweep_of
from plotkit.web.memory import plan_from_memory
from plotkit.web.wire import for_the_page, pack, pack_drawing
from plotkit.web.wording import word

_PHOTO_PIXELS = 560


def draft(source: Source, edits: list[Edit], mend: bool) -> tuple[bytes, list[Path]]:
    """The text after the edits, drawn as generated; and the files that it reads.

    With `mend`, edits that cannot be drawn are refused and leave the text as it was.
    """
    text = before = source.text
    cleared: list[str] = []
    try:
        if mend:
            text, cleared = controlled(source, edits)
        else:
            text = edited(text, edits, source.name)
        source = source.with_text(text)
        job, drawing = draw_draft(source)
        raw = source.raw()
        recipe = raw.validate()
    except PlotkitError as error:
        if mend and edits:
            refusal = word(message_of(error), edited=[tuple(edit.path) for edit in edits])
            return pack({"refusal": refusal.pop("text"), "text": before, **refusal}), []
        fault = word(message_of(error), recipe=source.name)
        return pack({"error": fault.pop("text"), "text": text, **fault}), []
    # A sweep can give the sheet that is shown other kinds of layer than the text has.
    is_alike = [x.kind for x in job.recipe.layers] == [x.kind for x in recipe.layers]
    settled = job.recipe if is_alike else recipe
    header = {
        "text": text,
        "recipe": recipe.model_dump(mode="json"),
        "settled": settled.model_dump(mode="json", include={"page", "layers"}),
        "boxes": [
            asdict(box_on(settled.page, x.place)) if not x.hidden else None for x in recipe.layers
        ],
        "styles": list(map(style_of, recipe.layers)),
        "panels": [panel(settled, index) for index in range(len(recipe.layers))],
        "entries": [_entries(source, layer) for layer in recipe.layers],
        "pens": list(recipe.pens),  # A script's objects would put "2" before "ink".
        "cleared": cleared,
        **_edition(raw, drawing),
    }
    return pack_drawing(header, drawing), job.inputs


def photo(source: Source, name: str) -> dict[str, Any]:
    """Small and upright, to crop on."""
    content = Reader(source.inputs).read(name)
    size = image_size(content, name)
    width, height = (max(1, round(side * _PHOTO_PIXELS / max(size))) for side in size)
    pixels = (read_pixels(content, name, (width, height)) * 255).round().astype(np.uint8)
    Image.fromarray(pixels).save(png := io.BytesIO(), "PNG", compress_level=1)
    return {
        "size": size,
        "url": f"data:image/png;base64,{base64.b64encode(png.getvalue()).decode()}",
    }


def thumbnail(source: Source, edits: list[Edit]) -> bytes:
    text, _ = controlled(source, edits)
    _, drawing = draw_draft(source.with_text(text))
    return pack_drawing({}, drawing)


def draw_draft(source: Source) -> tuple[Job, Drawing]:
    job = source.job(plan_from_memory)
    with job.raw.blame():
        drawing = job.composition.draw()
    check_points(sum(len(layer.strokes.points) for layer in drawing.layers))
    return job, drawing


def _entries(source: Source, layer: LayerSpec) -> list[str]:
    """For a layer that plays a file's system: each of those in the file, as a recipe names it."""
    if layer.hidden or not layer.chaos:
        return []
    read = Reader(source.inputs).read
    if layer.chaos.ifs:
        file, _ = ifs.split_reference(layer.chaos.ifs)
        return [f"{file}:{entry.name}" for entry in ifs.read_entries(read(file), file)]
    if layer.chaos.flame:
        file, _ = split_reference(layer.chaos.flame)
        return [f"{file}:{index + 1}" for index in range(len(read_entries(read(file), file)))]
    return []


def _edition(raw: RawRecipe, drawing: Drawing) -> dict[str, Any]:
    if trouble := trouble_with_sweep(raw):
        return {"warnings": for_the_page([*drawing.warnings, trouble]), "sheets": 0}
    sweep = sweep_of(raw)
    warnings = for_the_page([*drawing.warnings, *sweep.table.warnings])
    return {"warnings": warnings, "sheets": len(sweep)}
