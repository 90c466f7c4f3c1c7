"""Which controls apply to the sheet on show, in what order, and with what choices."""

from collections.abc import Callable, Iterator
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
from plotkit.formats.image.colors import palette_of, shaded_palette
from plotkit.formats.image.pixels import image_size, read_pixels, scaled_to
from plotkit.preview.editing.consequences import set_pens
from plotkit.preview.editing.controls import name_control
from plotkit.preview.editing.marks import Read, colors_of, list_styles, style_of
from plotkit.preview.editing.sweeps import is_overruled, is_swept
from plotkit.preview.editing.text import Edit
from plotkit.preview.editing.variations import changes_with_seed
from plotkit.recipe.schema.chaos import Chaos, Mark
from plotkit.recipe.schema.given_lines import Svg
from plotkit.recipe.schema.layers import LayerSpec
from plotkit.recipe.schema.marks import Curve, Engrave, Stipple
from plotkit.recipe.schema.recipe import Recipe
from plotkit.recipe.schema.section import Kind, parameters
from plotkit.recipe.schema.text import Text
from plotkit.recipe.schema.toned import Toned

# WAS editing.panels:
# Which controls a layer gets: those that matter most first, and none that do not apply.

#: Dotted keys within the kind, of which `PEN` is the layer's. Those after `MORE` are folded away.
Keys = Iterator[str]
PEN, MORE = "/pen", "|"


def panel(recipe: Recipe, index: int) -> dict[str, list[list[str]]]:
    """Paths within the layer, under the titles that they stand under."""
    layer = recipe.layers[index]
    keys = list(_BY_KIND.get(layer.kind, _all_values)(layer.drawn))
    words = [key.split(".") for key in _words(layer)]
    if len(set(layer.pen)) < 2:
        keys = [key for key in keys if key != "lookback"]
    if layer.clip and layer.clip.text:  # A second box for words would shred the first.
        keys = [key for key in keys if key != "fill.text"]
    keys = [key for key in keys if [layer.kind, *key.split(".")] not in words]
    split = keys.index(MORE) if MORE in keys else len(keys)
    main, more = (
        [["pen"] if key == PEN else [layer.kind, *key.split(".")] for key in part]
        for part in (keys[:split], keys[split + 1 :])
    )
    cut_outs = (key.split(".") for key in _cut_outs(recipe, index))
    return {
        "main": [*words, *main],
        "More": [*more, ["name"], ["flip"], ["vpype"]],
        "Position": [["place", key] for key in ("x", "y", "width", "height", "rotate", "anchor")],
        "Cut-outs": [path for path in cut_outs if path not in words],
    }


def _words(layer: LayerSpec) -> Keys:
    """Dotted keys within the layer. Its words come before all else."""
    spec = layer.drawn
    if isinstance(spec, Toned) and spec.fill and spec.fill.text:
        yield from (f"{layer.kind}.fill.text", f"{layer.kind}.fill.font")
    if layer.clip and layer.clip.text:
        yield from ("clip.text", "clip.font")


def _cut_outs(recipe: Recipe, index: int) -> Keys:
    layer = recipe.layers[index]
    if any(not below.hidden for below in recipe.layers[:index]) or layer.knockout is not None:
        yield "knockout"
    yield from ("clip.shape", "clip.text")
    if layer.clip:
        yield "clip.keep"
    is_cut = layer.clip or any(later.knockout is not None for later in recipe.layers[index + 1 :])
    if layer.curve and (is_cut or layer.unbroken):
        yield "unbroken"


def _toned(spec: Toned) -> Keys:
    outline = ["shape", "fill.text"]
    if spec.fill and (spec.fill.file or spec.fill.image):
        outline = ["fill.colors", *([] if spec.fill.colors else ["fill.rule"]), *outline]
    amount = _amounts(spec)
    if spec.image:
        # A traced line is as wide as the pen, however dark or sharp it was.
        gamma, sharpen = ([], []) if spec.is_traced else (["gamma"], ["sharpen"])
        yield from ("crop", "separate", PEN, *gamma, *amount, MORE, "levels", "invert", *sharpen)
        yield from (["trace"] if isinstance(spec, Engrave) else [])
        yield from (["inks"] if spec.uses_own_pens else [])
        yield from outline
    else:
        yield from (*outline, *amount, "tone")
        kind = spec.tone and spec.tone.kind
        yield from {"linear": ["tone.angle"], "noise": ["tone.scale"]}.get(str(kind), [])
        yield from (["tone.outline"] if spec.tone and spec.tone.chaos else [])
        yield from (["gamma", "invert"] if spec.tone else [])
        yield from (PEN, MORE)
    if isinstance(spec, Stipple):
        yield from (["join_distance"] if spec.join else _mark(spec.mark, spec.follows_tone))
        yield from (["stretch"] if spec.follows_tone else [])
    elif isinstance(spec, Curve):
        yield from (["darkness", "min_iterations"] if spec.follows_tone else [])
        yield from ([] if spec.uses_own_pens or spec.detail else ["triangles"])
    elif spec.follows_tone:
        yield from ("smooth", "angle")


def _amounts(spec: Toned) -> list[str]:
    if isinstance(spec, Curve):
        return ["iterations", "round", *(["detail"] if spec.follows_tone else [])]
    return ["points", "join"] if isinstance(spec, Stipple) else ["density"]


def _chaos(spec: Chaos) -> Keys:
    yield from (key for key in ("ifs", "flame") if getattr(spec, key))
    yield from (["approximate"] if spec.flame else [])
    yield from ("shape", "density" if spec.engrave else "points")
    # An icon's own numbers suit one symmetry only.
    if spec.shape == "icon" or spec.family == "flame":
        yield "symmetry"
    yield from (["ratio", "rotation"] if spec.has_vertices else [])
    yield from (PEN, MORE)
    if spec.engrave:
        yield from ("compression", "smooth", "angle")
    elif spec.join:
        yield from ("join", "join_distance", "compression")
    else:
        yield from ("join", "shade", "compression" if spec.is_shaded else "spacing")
    if spec.has_vertices and not spec.vertices:  # A carpet and a Vicsek each have theirs already.
        yield from ([] if spec.shape == "carpet" else ["midpoints"])
        yield from ([] if spec.shape == "vicsek" else ["center"])
    yield from (["lookback"] if spec.family == "maps" else [])
    yield from ([] if spec.engrave or spec.join else _mark(spec.mark, spec.is_shaded))


def _mark(mark: Mark, follows_tone: bool) -> Keys:
    yield "mark.shape"
    if mark.shape != "tap":
        yield from ("mark.size", "mark.fill")
        yield from (["mark.smallest"] if follows_tone else [])


def _text(spec: Text) -> Keys:
    yield "lines" if spec.template is None else "template"
    yield from ("font", "size", "wrap", "shrink", "align", PEN, MORE, "line_spacing")
    yield from (["strokes"] if spec.has_ttf_or_otf else [])


def _svg(spec: Svg) -> Keys:
    yield from ("fit", "pens")
    yield from ([] if spec.uses_own_pens else [PEN])


def _all_values(spec: Kind) -> Keys:
    """For a kind with no panel of its own."""
    yield from (key for key, x in parameters(type(spec)).items() if x.value and not x.required)
    yield PEN


_BY_KIND: dict[str, Callable[[Any], Keys]] = {
    "curve": _toned,
    "stipple": _toned,
    "engrave": _toned,
    "chaos": _chaos,
    "text": _text,
    "svg": _svg,
}


# WAS editing.offers:
# What the page is told of its controls: which apply to the sheet on show, and what they show.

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
