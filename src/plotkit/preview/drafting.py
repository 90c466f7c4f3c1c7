"""The quick pictures that the page shows while a person designs. They are drawn in a worker.

A worker remembers the layers of its recent drafts, so a change redraws only the layers it touched.
"""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import asdict, dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from PIL import Image

from plotkit.draw.context import Context, Findings, Plan
from plotkit.draw.layers import plan_layer
from plotkit.draw.placing import Box, Placement, find_box
from plotkit.drawing import Drawing, Layer
from plotkit.errors import InputError, KeyPath, OutputError, PlotkitError, Subject, get_message
from plotkit.files.inputs import Reader, compute_digest
from plotkit.files.writing import write_files
from plotkit.formats.image.pixels import read_image_size, read_pixels, scale_size
from plotkit.formats.png import write_png
from plotkit.geometry.strokes import Bounds
from plotkit.preview.editing.controls import apply_controls, edit_recipe
from plotkit.preview.editing.offers import Offers
from plotkit.preview.editing.source import Source, check_points, find_sweep_fault
from plotkit.preview.editing.store import Shelf
from plotkit.preview.editing.sweeps import list_swept_paths
from plotkit.preview.editing.text import Edit, edit_text
from plotkit.preview.editing.variations import change_seed, list_sheets, make_star, make_variation
from plotkit.preview.wire import (
    describe_error,
    encode_png,
    make_data_url,
    pack_drawing,
    pack_reply,
    word_message,
    word_messages,
)
from plotkit.recipe.schema.layers import LayerSpec
from plotkit.recipe.schema.section import list_file_names
from plotkit.recipe.schema.values import AUTO
from plotkit.recipe.sweep import read_sweep
from plotkit.sheet.job import Job

_PHOTO_PIXELS, _LARGE_PHOTO_PIXELS, _DESIGN_PIXELS = 560, 1600, 360
_MOST_PICTURES_KEPT = 500
# A varied game may collapse to a point, so each variation gets a few tries.
_TRIES = 5
# These limit the layers that are remembered.
_MOST_POINTS, _MOST_LAYERS = 4_000_000, 200
# With less spare height than this, in mm, the anchor makes no visible difference.
_LEAST_SPARE = 0.1


def edit_and_draw(source: Source, edits: list[Edit], mend: bool) -> tuple[bytes, list[Path]]:
    """Apply the edits and draw a draft. Give the reply, and the files that the recipe reads.

    With `mend`, the edits bring their consequences, and any that cannot be drawn are refused and
    leave the text as it was.
    """
    before = source.text
    cleared: list[str] = []
    try:
        if mend:
            source, cleared = apply_controls(source, edits)
        else:
            source = edit_text(source, edits)
        job, drawing = draw_draft(source)
        raw = source.read_raw()
        recipe = raw.validate()
    except PlotkitError as error:
        if mend and edits:
            refusal = word_message(get_message(error), edited=[tuple(edit.path) for edit in edits])
            return pack_reply({"refusal": refusal.pop("text"), "text": before, **refusal}), []
        return pack_reply({"text": source.text, **describe_error(error, source.name)}), []
    # A sweep can give the sheet that is shown other kinds of layer than the text has.
    is_alike = [x.kind for x in job.recipe.layers] == [x.kind for x in recipe.layers]
    shown = job.recipe.model_copy(update={"layers": job.composition.shown_layers})
    settled, findings = (shown, job.composition.findings) if is_alike else (recipe, {})
    trouble = find_sweep_fault(raw)
    sweep = read_sweep(raw) if not trouble else None
    swept = list_swept_paths(sweep, job.raw.edition.index - 1) if sweep else []
    warnings = [
        *drawing.warnings,
        *(sweep.table.warnings if sweep else ()),
        *filter(None, [trouble]),
    ]
    header = {
        "text": source.text,
        "recipe": recipe.model_dump(mode="json"),
        # The checked recipe has a number in place of this `auto`.
        "isMarginAuto": str(raw.data.get("page", {}).get("margin")).strip().lower() == AUTO,
        "boxes": [
            asdict(find_box(settled.page, x.place)) if not x.hidden else None
            for x in settled.layers
        ],
        "pens": list(recipe.pens),  # JavaScript would put the key "2" before "ink".
        "cleared": cleared,
        "warnings": word_messages(warnings),
        "sheets": len(sweep) if sweep else 0,
        **Offers(recipe, settled, drawing, findings, swept, Reader(source.inputs).read).describe(),
    }
    return pack_drawing(header, drawing), job.inputs


def shrink_photo(source: Source, name: str, is_large: bool) -> dict[str, Any]:
    """Give a photo's size, and an upright copy on which to choose the crop or the sitters."""
    content = source.read_file(name)
    size = read_image_size(content, name)
    longer = min(_LARGE_PHOTO_PIXELS, max(size)) if is_large else _PHOTO_PIXELS
    pixels = (read_pixels(content, name, scale_size(longer, size)) * 255).round().astype(np.uint8)
    return {"size": size, "url": encode_png(Image.fromarray(pixels))}


def draw_thumbnail(source: Source, edits: list[Edit]) -> bytes:
    """Draw the sheet as the edits would leave it, as a sample of a shape or a font."""
    source, _ = apply_controls(source, edits)
    _, drawing = draw_draft(source)
    return pack_drawing({}, drawing)


def draw_draft(source: Source) -> tuple[Job, Drawing]:
    job = source.make_job(_plan_from_memory)
    with job.raw.blame():
        drawing = job.composition.draw()
    check_points(sum(len(layer.strokes.points) for layer in drawing.layers))
    return job, drawing


def draw_seed(source: Source, seed: int) -> bytes:
    source = _take_shown_sheet(source)
    return _draw_choice(source, change_seed(source.read_recipe(), seed), f"Seed {seed}")


def draw_variation(source: Source, number: int) -> bytes:
    source, label = _take_shown_sheet(source), f"Variation {number + 1}"
    job = source.make_job(_plan_from_memory)
    if any(layer.chaos and layer.chaos.is_invented for layer in job.recipe.layers):
        job.composition.draw()  # This writes the invented numbers into its recipe.
    *tries, last = range(_TRIES * number, _TRIES * (number + 1))
    for dice in tries:
        with suppress(InputError):
            return _draw_choice(source, make_variation(job.composition.recipe, dice), label)
    return _draw_choice(source, make_variation(job.composition.recipe, last), label)


def draw_design(source: Source, shelf: Shelf) -> str:
    """Give a design's picture as a data URL, and keep the PNG on the shelf for next time."""
    source = replace(source, sheet=0)
    path = shelf.locate(
        f"{compute_digest(str(source.make_job().embedded.to_element().text).encode())[:32]}.png"
    )
    if path.is_file():
        png = path.read_bytes()
    else:
        _, drawing = draw_draft(source)
        png = write_png(drawing, 25.4 * _DESIGN_PIXELS / max(drawing.size))
        with suppress(OutputError, OSError):
            write_files({path: png})
            by_age = sorted(path.parent.glob("*.png"), key=lambda other: other.stat().st_mtime)
            for old in by_age[:-_MOST_PICTURES_KEPT]:
                old.unlink()
    return make_data_url(png)


def _take_shown_sheet(source: Source) -> Source:
    """In an edition of pictures, take the sheet on show as the recipe to explore from."""
    sheets = list_sheets(source)
    text = sheets[min(source.sheet or 0, len(sheets) - 1)].text if sheets else source.text
    return replace(source, text=text, sheet=None)


def _draw_choice(source: Source, edits: list[Edit], label: str) -> bytes:
    """Draw a picture to choose from, with the edits that adopt it and the star that keeps it."""
    source, _ = edit_recipe(source, edits)
    _, drawing = draw_draft(source)
    header = {
        "edits": [edit.model_dump(exclude_none=True) for edit in edits],
        "star": make_star(source.read_raw(), label, [tuple(x.path) for x in edits]).model_dump(),
    }
    return pack_drawing(header, drawing)


# Remembering layers from one draft to the next.


@dataclass(frozen=True)
class _Drawn:
    """A remembered layer, with everything that drawing it reported."""

    layers: list[Layer]
    warnings: list[str]
    found: dict[KeyPath, object]
    subject: Subject
    findings: Findings


@dataclass(frozen=True)
class _WatchedBox(Box):
    """A box that notes whether the last frame to be fitted in it had height to spare."""

    findings: Findings = field(default_factory=Findings, compare=False)

    def fit(self, frame: Bounds) -> Placement:
        placement = super().fit(frame)
        spare = self.height - (frame[3] - frame[1]) * placement.scale
        self.findings.has_spare_height = bool(spare > _LEAST_SPARE)
        return placement


#: The least recently used layer comes first.
_memory: dict[str, _Drawn] = {}


def _plan_from_memory(spec: LayerSpec, context: Context) -> Plan:
    """Plan a layer that is drawn only if it is not remembered.

    This suits drafts only, since a remembered layer gives no notes and cannot be thinned.
    """
    box = _WatchedBox(**asdict(context.box), findings=context.findings)
    context = replace(context, box=box)
    # These layers depend on more than the key below holds, so they are always drawn afresh.
    if spec.text or spec.svg or spec.unbroken or (spec.clip and any(list_file_names(spec.clip))):
        return plan_layer(spec, context)
    digests = []

    def read(name: str) -> bytes:
        content = context.read(name)
        digests.append(compute_digest(content))
        return content

    plan = plan_layer(spec, replace(context, read=read))
    key = repr((spec, plan.pens, context.pens, context.page, context.seed, digests))
    return replace(plan, draw=partial(_recall_or_draw, key, plan.draw, context))


def _recall_or_draw(key: str, draw: Callable[[], list[Layer]], context: Context) -> list[Layer]:
    drawn = _memory.pop(key, None)
    # A warning names its layer by place, so a layer with warnings is redrawn if it has moved.
    if drawn and (drawn.subject == context.subject or not drawn.warnings):
        context.warnings.extend(drawn.warnings)
        context.found.update(drawn.found)
        vars(context.findings).update(vars(drawn.findings))
    else:
        earlier = len(context.warnings)
        drawn = _Drawn(
            draw(),
            context.warnings[earlier:],
            dict(context.found),
            context.subject,
            context.findings,
        )
    _memory[key] = drawn
    while len(_memory) > _MOST_LAYERS or _count_points_held() > _MOST_POINTS:
        del _memory[next(iter(_memory))]
    return drawn.layers


def _count_points_held() -> int:
    return sum(len(layer.strokes.points) for drawn in _memory.values() for layer in drawn.layers)
