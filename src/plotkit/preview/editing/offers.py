"""Which controls apply to the sheet on show, and with what choices.

The server works this out from the recipe, its sweep and the `Findings` of each drawn layer, so the
page need not repeat these rules. Their order is in `panels.py`.
"""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from itertools import count, takewhile
from typing import Any

from plotkit.draw.context import Findings
from plotkit.drawing import Drawing
from plotkit.errors import InputError, KeyPath
from plotkit.formats import ifs
from plotkit.formats.flame.reader import split_reference
from plotkit.formats.flame.tags import read_entries
from plotkit.formats.image.colors import find_flat_palette, find_shaded_palette
from plotkit.formats.image.pixels import read_image_size, read_pixels, scale_size
from plotkit.preview.editing.controls import name_control, set_pens
from plotkit.preview.editing.marks import (
    find_logo_colors,
    find_photo,
    find_style,
    list_styles,
)
from plotkit.preview.editing.panels import lay_out_panel
from plotkit.preview.editing.source import Read
from plotkit.preview.editing.sweeps import is_overruled, is_swept
from plotkit.preview.editing.text import Edit
from plotkit.preview.editing.variations import changes_with_seed
from plotkit.recipe.schema.layers import LayerSpec
from plotkit.recipe.schema.marks import Curve, Toned
from plotkit.recipe.schema.recipe import Recipe

_TONES = ("linear", "radial", "noise", "icon", "flame", "fern", "triangle", "carpet")
_NEW_COLORS = ("#b3202c", "#17808a", "#e0a02a", "#1d2f5c", "#4f7563", "#7a3b8f")
_WORDS = ("lines", "template", "text", "font")
_GLANCE_PIXELS = 500
_INVENTED = ("coefficients", "transforms")


@dataclass(frozen=True)
class Offers:
    """Everything that the page is told about its controls, for one draft."""

    #: The recipe that the controls edit.
    recipe: Recipe
    #: The sheet on show. It has the same layers, and a value for each `auto`.
    settled: Recipe
    drawing: Drawing
    #: What drawing each layer found out, by the layer's place in the recipe.
    findings: dict[int, Findings]
    swept: list[KeyPath]
    read: Read

    def describe(self) -> dict[str, Any]:
        places = range(len(self.recipe.layers))
        settled = self.settled.model_dump(mode="json", include={"page", "layers"})
        for index, findings in self.findings.items():
            settled["layers"][index][self.settled.layers[index].kind] |= findings.values
        settled["page"]["landscape"] = self.drawing.size[0] > self.drawing.size[1]
        return {
            "settled": settled,
            "panels": list(map(self._list_controls, places)),
            "offers": list(map(self._describe_layer, places)),
            "sheetPanel": self._list_sheet_controls(),
            "swept": self.swept,
            "sweptNames": list(dict.fromkeys(map(name_control, self.swept))),
        }

    def _list_controls(self, index: int) -> dict[str, list[list[str]]]:
        """Give the layer's panel without the controls that would change nothing.

        The choice of style is put in after the layer's words.
        """
        idle = set(self._find_idle_keys(index))
        # A swept key may allow a control on this sheet that the recipe's own keys rule out.
        own = lay_out_panel(self.recipe, index) if is_swept(("layers", index), self.swept) else None

        def applies(title: str, path: list[str]) -> bool:
            if own and path not in own[title]:
                return False
            return ".".join(path) not in idle and not is_overruled(
                ("layers", index, *path), self.swept
            )

        titled = lay_out_panel(self.settled, index).items()
        kept = {title: [x for x in paths if applies(title, x)] for title, paths in titled}
        words = len(list(takewhile(lambda path: path[-1] in _WORDS, kept["main"])))
        kept["main"].insert(words, ["mark"])
        return {title: paths for title, paths in kept.items() if paths}

    def _find_idle_keys(self, index: int) -> Iterator[str]:
        """Find the keys that make no difference to the layer as it was drawn."""
        layer = self.settled.layers[index]
        findings = self.findings.get(index, Findings())
        # A key that is idle for this sheet's words may matter for another sheet's.
        if not (layer.text and layer.text.template and self.recipe.sweep):
            yield from (f"{layer.kind}.{key}" for key in findings.idle)
        yield from (f"{layer.kind}.{key}" for key in self._find_idle_portrait_keys(index))
        yield from (f"{layer.kind}.{x}" for x in type(layer.drawn).model_fields if layer.varies(x))
        if isinstance(layer.drawn, Toned) and layer.drawn.is_traced:
            yield f"{layer.kind}.fade"
        if not self._list_portraits(index):
            yield "clip.sitters"
        if not findings.has_spare_height and not layer.clip:
            yield "place.anchor"
        strokes = [x.strokes for x in self.drawing.layers if x.owner == index]
        if all((x.starts == x.ends).all() for x in strokes):
            yield "flip"

    def _find_idle_portrait_keys(self, index: int) -> Iterator[str]:
        """Find the keys for sitters that have none to act on."""
        layer = self.settled.layers[index]
        asked, spec = self.recipe.layers[index].drawn, layer.drawn
        if not (isinstance(asked, Toned) and isinstance(spec, Toned) and spec.image):
            return
        # Corrections suit one photo only.
        if is_swept(("layers", index, layer.kind, "image"), self.swept):
            yield from ("touches", "mask")
        if not (spec.expose or asked.expose is False):
            yield "expose"
        if spec.sitters:
            return
        if not asked.touches and (spec.is_traced or self._may_be_logo(layer)):
            yield from ("background", "touches", "mask")
        # While the background is kept, nobody may have looked for sitters yet. Otherwise there are
        # none, though a click can still pick something out.
        yield "touches" if asked.background == "keep" else "background"

    def _describe_layer(self, index: int) -> dict[str, Any]:
        layer = self.settled.layers[index]
        spec = layer.drawn
        tone = spec.tone if isinstance(spec, Toned) else None
        shading = tone and (tone.chaos.shape or tone.chaos.family if tone.chaos else tone.kind)
        pens = self._list_pens(layer)
        # A change of kind would leave the sweep naming keys that are gone.
        kinds = [layer.kind] if is_swept(("layers", index, layer.kind), self.swept) else None
        is_fixed = is_swept(("layers", index, layer.kind, "engrave"), self.swept)
        styles = [] if is_fixed else list_styles(layer, kinds)
        return {
            "style": find_style(layer),
            "styles": styles if len(styles) > 1 else [],
            "photo": find_photo(layer),
            "portraits": self._list_portraits(index),
            "canFill": not kinds and self._may_be_logo(layer),
            "shape": _name_shape(layer),
            "tone": shading,
            "tones": list(dict.fromkeys(filter(None, [*_TONES, shading]))),
            "entries": self._list_entries(layer),
            "pens": pens,
            "takesMorePens": len(self.recipe.pens) > 1 and _takes_another_pen(layer, len(pens)),
            "addPen": [edit.model_dump(exclude_none=True) for edit in self._add_pen(index)],
        }

    def _list_portraits(self, index: int) -> list[str]:
        """List the photos whose sitters this layer could be cut to, or is."""
        clip = self.settled.layers[index].clip
        others = (x.drawn for k, x in enumerate(self.settled.layers) if k != index and not x.hidden)
        photos = (spec.image for spec in others if isinstance(spec, Toned) and spec.sitters)
        return list(dict.fromkeys(filter(None, [*photos, clip.sitters if clip else None])))

    def _list_pens(self, layer: LayerSpec) -> list[str]:
        names = list(self.recipe.pens)
        return list(layer.pen) or (names if layer.drawn.picks_pens else names[:1])

    def _add_pen(self, chosen: int) -> Iterator[Edit]:
        """Give the edits for "add a pen". A photo that can mix colours gets the new pen too."""
        pens = self.recipe.pens
        name = next(f"pen{n}" for n in count(len(pens) + 1) if f"pen{n}" not in pens)
        color = _NEW_COLORS[(len(pens) - 1) % len(_NEW_COLORS)]
        yield Edit(path=["pens", name, "color"], value=color)
        layer = self.recipe.layers[chosen]
        spec = layer.drawn
        mixes = isinstance(spec, Toned) and spec.image and spec.separate in ("auto", "pens")
        if mixes and layer.pen and not is_swept(("layers", chosen, "pen"), self.swept):
            yield set_pens(chosen, [*layer.pen, name])

    def _may_be_logo(self, layer: LayerSpec) -> bool:
        spec = layer.drawn
        if layer.hidden or not isinstance(spec, Toned) or not spec.image or spec.fill:
            return layer.svg is not None
        return _has_flat_colors(spec.image, self.read(spec.image))

    def _list_entries(self, layer: LayerSpec) -> list[str]:
        """List the systems in the layer's .ifs or .flame file, as a recipe would name them."""
        game = None if layer.hidden else layer.chaos
        if game and game.ifs:
            file, _ = ifs.split_reference(game.ifs)
            return [f"{file}:{entry.name}" for entry in ifs.read_entries(self.read(file), file)]
        if game and game.flame:
            file, _ = split_reference(game.flame)
            return [f"{file}:{k + 1}" for k in range(len(read_entries(self.read(file), file)))]
        return []

    def _list_sheet_controls(self) -> dict[str, list[list[str]]]:
        shown = {k: layer for k, layer in enumerate(self.settled.layers) if not layer.hidden}
        drawn = self.drawing.inked
        is_random = self.settled.optimize.seam == "random"
        can_thin = any(isinstance(x.drawn, Toned) or x.chaos for x in shown.values())
        has_lines = any(layer.is_line_art for layer in drawn)
        titled: dict[str, dict[str, object]] = {
            "main": {
                "seed": is_random or any(map(self._follows_seed, shown)),
                "page.size": True,
                "page.landscape": self.drawing.size[0] != self.drawing.size[1],
                "page.margin": True,
                "page.color": True,
                "page.border.gap": True,
                "page.border.weight": self.recipe.page.border,
            },
            "Plotter and time": {
                "plotter.model": True,
                "budget": can_thin or self.recipe.budget,
                "optimize.effort": any(len(layer.strokes) > 1 for layer in drawn),
                "optimize.fuse": has_lines or any((x.strokes.sizes == 1).any() for x in drawn),
                "optimize.dedupe": has_lines or any(x.text or x.vpype for x in shown.values()),
            },
        }
        return {
            title: [
                key.split(".")
                for key, applies in keys.items()
                if applies and not is_swept(key.split("."), self.swept)
            ]
            for title, keys in titled.items()
        }

    def _follows_seed(self, index: int) -> bool:
        """Say whether another seed would change this layer's ink at all."""
        layer = self.settled.layers[index]
        if changes_with_seed(layer):
            game = ("chaos",) if layer.chaos else (layer.kind, "tone", "chaos")
            if not any(is_swept(("layers", index, *game, key), self.swept) for key in _INVENTED):
                return True
        text = self.recipe.layers[index].text
        template = "".join(text.template or ()) if text else ""
        has_dots = layer.stipple or (layer.chaos and not layer.chaos.engrave)
        return bool(has_dots or "{seed" in template.lower())


def _name_shape(layer: LayerSpec) -> str | int | None:
    """Name the layer's outline, or its game's shape, even where the recipe leaves it out."""
    spec = layer.drawn
    if game := layer.chaos:
        is_plain = game.family == "maps" and not (game.maps or game.vertices or game.ifs)
        return game.shape or ("triangle" if is_plain else None)
    if not isinstance(spec, Toned) or spec.fill or (spec.tone and spec.tone.outline):
        return None
    return "rectangle" if spec.outline == "picture" and not spec.image else spec.outline


def _takes_another_pen(layer: LayerSpec, pens: int) -> bool:
    spec = layer.drawn
    if not isinstance(spec, Toned):
        return layer.text is None
    if spec.image or spec.picks_pens:
        return not spec.process
    return isinstance(spec, Curve) and len(spec.iterations or [0]) + spec.triangles > pens


@lru_cache(maxsize=4)  # The preview asks again at every change.
def _has_flat_colors(name: str, content: bytes) -> bool:
    with suppress(InputError):
        # A small copy is enough to rule out a photograph. Tracing one would take a second.
        glance = read_pixels(
            content, name, scale_size(_GLANCE_PIXELS, read_image_size(content, name))
        )
        is_flat = find_flat_palette(glance, 1) is not None
        if is_flat or find_shaded_palette((glance * 255).round().astype("uint8")):
            return bool(find_logo_colors(name, lambda _: content))
    return False
