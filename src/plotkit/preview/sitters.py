"""The sitters of a photo: looking for them once, and the matte that the page lets a user correct.

The first look takes some seconds, and may have to download the model. A worker is killed whenever
the page hangs up, so it could start that again and again and never finish. The server therefore
looks first, in a thread that no request can stop. Workers then find the result in the user's cache.
"""

import asyncio
import re
from contextlib import suppress
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from PIL import Image

from plotkit.draw.sitters.weights import has_model
from plotkit.draw.tones.picture import Picture, open_picture
from plotkit.errors import InputError, PlotkitError, blame_key
from plotkit.files.inputs import compute_digest
from plotkit.geometry.strokes import Numbers
from plotkit.preview.editing.marks import find_sitter_parts
from plotkit.preview.editing.source import Source
from plotkit.preview.editing.text import Edit, edit_text
from plotkit.preview.requests import run_aside
from plotkit.preview.wire import encode_png, word_messages
from plotkit.recipe.schema.layers import LayerSpec
from plotkit.recipe.schema.marks import Toned
from plotkit.recipe.schema.portrait import read_touch

# An edit of one of these keys may call for a look.
_DECIDING_KEYS = {"image", "background", "crop", "expose", "mask", "touches", "trace", "sitters"}
# A text with none of these words asks for no sitters, and so need not be parsed.
_NAMES_A_KEY = re.compile(r"background|crop|expose|mask|sitters|extends|sweep", re.IGNORECASE)


class _Photo(NamedTuple):
    #: All that decides whether the model is needed for it.
    identity: str
    picture: Picture


class Scout:
    """Looks at each new photo before a worker is given it."""

    def __init__(self) -> None:
        self._turn = asyncio.Lock()
        self._seen: set[str] = set()
        self._photo: str | None = None

    def describe_wait(self) -> str | None:
        """Say what requests are waiting for, if they are."""
        if not self._photo:
            return None
        if not has_model():
            return "Downloading the model that finds people and pets (88 MB). This happens once."
        return f"Finding the people and pets in {self._photo}…"

    async def look_ahead(self, source: Source, edits: list[Edit]) -> None:
        """Return once the sheet's photos have been looked at, as the edits would leave them."""
        for identity, picture in await run_aside(lambda: _list_photos(source, edits)):
            if identity not in self._seen:
                await self._look_at(identity, picture)

    async def _look_at(self, identity: str, picture: Picture) -> None:
        async with self._turn:
            if identity in self._seen:
                return
            self._photo = picture.spec.image
            try:
                with suppress(PlotkitError):  # The worker meets the same fault, and reports it.
                    await run_aside(lambda: _settle_picture(picture, []))
                self._seen.add(identity)
            finally:
                self._photo = None


def draw_matte(source: Source, index: int, edits: list[Edit]) -> dict[str, Any]:
    """Give the sitters of a layer's whole photo, white on black, and the crop in percentages.

    A photo of nobody has no matte. If that is for want of the model, the warnings say so.
    """
    raw = edit_text(source, edits).read_shown_sheet()
    layers = raw.validate().layers
    spec = layers[index].drawn if 0 <= index < len(layers) else None
    if not (isinstance(spec, Toned) and spec.image):
        raise InputError("this layer no longer has a photo. Choose one that has.")
    warnings: list[str] = []
    url = frame = None
    with raw.blame(), blame_key("layers", index, layers[index].kind):
        # The whole photo is settled on its own, since a crop may leave the sitters out.
        whole = open_picture(spec.model_copy(update={"crop": None}), source.read_file)
        whole = _settle_picture(whole, warnings)
        if whole.spec.sitters:
            settled = _settle_picture(open_picture(spec, source.read_file), []).spec
            crop, matte = open_picture(settled, source.read_file).crop, _cut_out(whole)
            if crop.window:
                shares = np.divide(crop.window, crop.whole_size * 2)
                matte = _inlay_crop(matte, _cut_out(replace(whole, crop=crop)), shares)
                frame = (100 * shares).tolist()
            url = encode_png(matte)
    return {"url": url, "frame": frame, "warnings": word_messages(warnings)}


def _inlay_crop(whole: Image.Image, crop: Image.Image, shares: Numbers) -> Image.Image:
    """Put a crop's matte into the whole photo's. It is finer, and is the one that is drawn."""
    whole = whole.resize((2 * whole.width, 2 * whole.height), Image.Resampling.BILINEAR)
    left, top, right, bottom = (round(x) for x in shares * (whole.size * 2))
    size = max(right - left, 1), max(bottom - top, 1)
    whole.paste(crop.resize(size, Image.Resampling.BILINEAR), (left, top))
    return whole


def _settle_picture(picture: Picture, warnings: list[str]) -> Picture:
    from plotkit.draw.sitters.choices import settle_sitters  # SciPy is slow to load.

    values = settle_sitters(picture, warnings.append)
    return replace(picture, spec=picture.spec.model_copy(update=values))


def _cut_out(picture: Picture) -> Image.Image:
    from plotkit.draw.sitters.choices import cut_out_sitters  # SciPy is slow to load.

    matte: Numbers = cut_out_sitters(picture).parts.matte
    return Image.fromarray((matte.clip(0, 1) * 255).round().astype(np.uint8))


def _list_photos(source: Source, edits: list[Edit]) -> list[_Photo]:
    """List the photos whose sitters the sheet needs. A sheet with a fault needs none."""
    if not _NAMES_A_KEY.search(f"{source.text}{edits}"):
        return []
    try:
        source = edit_text(source, [edit for edit in edits if _DECIDING_KEYS & set(edit.path)])
        layers = source.read_shown_sheet().validate().layers
        wanted = _list_wanted_specs([layer for layer in layers if not layer.hidden])
        pictures = [open_picture(spec, source.read_file) for spec in wanted]
    except PlotkitError:
        return []
    return [_Photo(_identify_picture(picture), picture) for picture in pictures]


def _list_wanted_specs(layers: list[LayerSpec]) -> list[Toned]:
    specs = [x.drawn for x in layers if isinstance(x.drawn, Toned) and x.drawn.asks_for_sitters]
    # A fill or a clip takes its sitters from a layer that has them, or else finds its own.
    regions = (region for layer in layers for region in find_sitter_parts(layer).values())
    alone = (x for x in regions if all(spec.image != x.sitters for spec in specs))
    return specs + [Toned(image=x.sitters, background="bare", sitters=x.record) for x in alone]


def _identify_picture(picture: Picture) -> str:
    spec = picture.spec
    clicks = [touch for touch in spec.touches if read_touch(touch).is_click]
    keys = spec.model_dump(include={"background", "mask", "sitters", "trace"})
    return compute_digest(repr((compute_digest(picture.content), clicks, keys)).encode())
