"""What the page is told of its controls: which apply to the sheet on show, and what they show."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from itertools import count, takewhile
from typing import Any

from plotkit.context import Findings
from plotkit.drawing import Drawing
from plotkit.editing.clearing import name_control
from plotkit.editing.consequences import set_pens
from plotkit.editing.logos import Read, colors_of
from plotkit.editing.marks import list_styles, style_of
from plotkit.editing.panels import panel
from plotkit.editing.swept import is_overruled, is_swept
from plotkit.editing.text import Edit
from plotkit.editing.variations import changes_with_seed
from plotkit.errors import InputError, KeyPath
from plotkit.formats import ifs
from plotkit.formats.flame.reader import split_reference
from plotkit.formats.flame.tags import read_entries
from plotkit.formats.image.flat_colors import palette_of
from plotkit.formats.image.pixels import image_size, read_pixels, scaled_to
from plotkit.formats.image.smooth_colors import shaded_palette
from plotkit.recipe.schema.curve import Curve
from plotkit.recipe.schema.layers import LayerSpec
from plotkit.recipe.schema.recipe import Recipe
from plotkit.recipe.schema.toned import Toned

_TONES = ("linear", "radial", "noise", "icon", "flame", "fern", "triangle", "carpet")
_NEW_COLORS = ("#b3202c", "#17808a", "#e0a02a", "#1d2f5c", "#4f7563", "#7a3b8f")
_WORDS = ("lines", "template", "text", "font")
_GLANCE = 500
_INVENTED = ("coefficients", "transforms")


@dataclass(frozen=True)
class Offers:
    #: The recipe that the controls edit.
    recipe: Recipe
    #: The sheet on show, with the same layers, and with a value for each `auto`.
    settled: Recipe
    drawing: Drawing
    #: By the layer's place in the recipe.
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
        """Give paths within the layer, by their titles. Its style stands after its words."""
        idle = set(self._find_idle_keys(index))
        # Another sheet's keys may allow what the recipe's own rule out.
        own = panel(self.recipe, index) if is_swept(("layers", index), self.swept) else None

        def applies(title: str, path: list[str]) -> bool:
            if own and path not in own[title]:
                return False
            return ".".join(path) not in idle and not is_overruled(
                ("layers", index, *path), self.swept
            )

        titled = panel(self.settled, index).items()
        kept = {title: [x for x in paths if applies(title, x)] for title, paths in titled}
        words = len(list(takewhile(lambda path: path[-1] in _WORDS, kept["main"])))
        kept["main"].insert(words, ["mark"])
        return {title: paths for title, paths in kept.items() if paths}

    def _find_idle_keys(self, index: int) -> Iterator[str]:
        """Find the keys that make no difference to the layer as it was drawn."""
        layer = self.settled.layers[index]
        findings = self.findings.get(index, Findings())
        # Another sheet's words may need what this one's do not.
        if not (layer.text and layer.text.template and self.recipe.sweep):
            yield from (f"{layer.kind}.{key}" for key in findings.idle)
        if not findings.has_spare_height and not layer.clip:
            yield "place.anchor"
        strokes = [x.strokes for x in self.drawing.layers if x.owner == index]
        if all((x.starts == x.ends).all() for x in strokes):
            yield "flip"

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
            "style": style_of(layer),
            "styles": styles if len(styles) > 1 else [],
            "photo": spec.image if isinstance(spec, Toned) else None,
            "canFill": not kinds and self._may_be_logo(layer),
            "shape": _name_shape(layer),
            "tone": shading,
            "tones": list(dict.fromkeys(filter(None, [*_TONES, shading]))),
            "entries": self._list_entries(layer),
            "pens": pens,
            "takesMorePens": len(self.recipe.pens) > 1 and _takes_another_pen(layer, len(pens)),
            "addPen": [edit.model_dump(exclude_none=True) for edit in self._add_pen(index)],
        }

    def _list_pens(self, layer: LayerSpec) -> list[str]:
        names = list(self.recipe.pens)
        return list(layer.pen) or (names if layer.drawn.picks_pens else names[:1])

    def _add_pen(self, chosen: int) -> Iterator[Edit]:
        """The chosen layer gets the new pen too, if it is a photo that may be mixed."""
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
        """For a layer that plays a file's system: each one in the file, as a recipe names it."""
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
    """Name the shape that it is drawn in or plays, whether or not the recipe gives it."""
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
        # A glance rules out a photograph, and tracing its colours would take a second.
        glance = read_pixels(content, name, scaled_to(_GLANCE, image_size(content, name)))
        is_flat = palette_of(glance, 1) is not None
        if is_flat or shaded_palette((glance * 255).round().astype("uint8")):
            return bool(colors_of(name, lambda _: content))
    return False
