"""The pictures that the page asks for while a person designs. These run in a worker."""

import base64
import io
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np
from PIL import Image

from plotkit.drawing import Drawing
from plotkit.editing.consequences import apply_controls
from plotkit.editing.offers import Offers
from plotkit.editing.source import Source, check_points
from plotkit.editing.sweeps import trouble_with_sweep
from plotkit.editing.swept import list_swept_paths
from plotkit.editing.text import Edit, edited
from plotkit.errors import PlotkitError, message_of
from plotkit.files.inputs import Reader
from plotkit.formats.image.pixels import image_size, read_pixels
from plotkit.pipeline.job import Job
from plotkit.placing import box_on
from plotkit.recipe.schema.values import AUTO
from plotkit.recipe.sweep import sweep_of
from plotkit.web.memory import plan_from_memory
from plotkit.web.wire import describe_error, for_the_page, pack, pack_drawing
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
            text, cleared = apply_controls(source, edits)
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
        return pack({"text": text, **describe_error(error, source.name)}), []
    # A sweep can give the sheet that is shown other kinds of layer than the text has.
    is_alike = [x.kind for x in job.recipe.layers] == [x.kind for x in recipe.layers]
    settled, findings = (job.recipe, job.composition.findings) if is_alike else (recipe, {})
    trouble = trouble_with_sweep(raw)
    sweep = sweep_of(raw) if not trouble else None
    swept = list_swept_paths(sweep, job.raw.edition.index - 1) if sweep else []
    warnings = [
        *drawing.warnings,
        *(sweep.table.warnings if sweep else ()),
        *filter(None, [trouble]),
    ]
    header = {
        "text": text,
        "recipe": recipe.model_dump(mode="json"),
        # The checked recipe has a number in its place.
        "isMarginAuto": str(raw.data.get("page", {}).get("margin")).strip().lower() == AUTO,
        "boxes": [
            asdict(box_on(settled.page, x.place)) if not x.hidden else None for x in settled.layers
        ],
        "pens": list(recipe.pens),  # A script's objects would put "2" before "ink".
        "cleared": cleared,
        "warnings": for_the_page(warnings),
        "sheets": len(sweep) if sweep else 0,
        **Offers(recipe, settled, drawing, findings, swept, Reader(source.inputs).read).describe(),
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
    text, _ = apply_controls(source, edits)
    _, drawing = draw_draft(source.with_text(text))
    return pack_drawing({}, drawing)


def draw_draft(source: Source) -> tuple[Job, Drawing]:
    job = source.job(plan_from_memory)
    with job.raw.blame():
        drawing = job.composition.draw()
    check_points(sum(len(layer.strokes.points) for layer in drawing.layers))
    return job, drawing
