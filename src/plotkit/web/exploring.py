"""Small pictures of the next seeds, of variations and of kept designs. These run in a worker."""

import base64
from contextlib import suppress
from dataclasses import replace

from plotkit.editing.controls import controlled
from plotkit.editing.source import Source
from plotkit.editing.stars import list_sheets, make_star
from plotkit.editing.store import Shelf
from plotkit.editing.text import Edit
from plotkit.editing.variations import reseed, variation
from plotkit.errors import InputError, OutputError
from plotkit.files.atomic import write_files
from plotkit.files.inputs import digest
from plotkit.formats.preview import write_png
from plotkit.web.drafting import draw_draft
from plotkit.web.memory import plan_from_memory
from plotkit.web.wire import pack_drawing

# A variation may collapse, so each gets a few tries.
_TRIES = 5
_PIXELS = 360
_MOST_PICTURES_KEPT = 500


def draw_seed(source: Source, seed: int) -> bytes:
    source = _take_shown_sheet(source)
    return _draw_choice(source, reseed(source.raw().validate(), seed), f"Seed {seed}")


def draw_variation(source: Source, number: int) -> bytes:
    source, label = _take_shown_sheet(source), f"Variation {number + 1}"
    job = source.job(plan_from_memory)
    if any(layer.chaos and layer.chaos.is_invented for layer in job.recipe.layers):
        job.composition.draw()
    *tries, last = range(_TRIES * number, _TRIES * (number + 1))
    for dice in tries:
        with suppress(InputError):
            return _draw_choice(source, variation(job.composition.recipe, dice), label)
    return _draw_choice(source, variation(job.composition.recipe, last), label)


def draw_design(source: Source, shelf: Shelf) -> str:
    """Give its picture as an address with the PNG in it. The shelf keeps that for next time."""
    source = replace(source, sheet=0)
    path = shelf.path(f"{digest(str(source.job().embedded.element().text).encode())[:32]}.png")
    if path.is_file():
        png = path.read_bytes()
    else:
        _, drawing = draw_draft(source)
        png = write_png(drawing, 25.4 * _PIXELS / max(drawing.size))
        with suppress(OutputError, OSError):
            write_files({path: png})
            by_age = sorted(path.parent.glob("*.png"), key=lambda other: other.stat().st_mtime)
            for old in by_age[:-_MOST_PICTURES_KEPT]:
                old.unlink()
    return f"data:image/png;base64,{base64.b64encode(png).decode()}"


def _take_shown_sheet(source: Source) -> Source:
    """In an edition of pictures, the sheet on show is the one to explore from."""
    sheets = list_sheets(source)
    text = sheets[min(source.sheet or 0, len(sheets) - 1)].text if sheets else source.text
    return replace(source, text=text, sheet=None)


def _draw_choice(source: Source, edits: list[Edit], label: str) -> bytes:
    source = source.with_text(controlled(source, edits)[0])
    _, drawing = draw_draft(source)
    header = {
        "edits": [edit.model_dump(exclude_none=True) for edit in edits],
        "star": make_star(source.raw(), label, [tuple(x.path) for x in edits]).model_dump(),
    }
    return pack_drawing(header, drawing)
