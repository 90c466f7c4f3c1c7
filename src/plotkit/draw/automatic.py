"""Working out the settings that a recipe leaves as `auto`, before anything is planned or drawn.

There is one set of defaults, in the schema, and no front end patches it. A setting that depends on
the picture takes `auto`, and gets the value that makes the best of the paper and the pens.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from plotkit.draw.placing import Box, find_box
from plotkit.draw.tones.image import PROCESS_COLORS
from plotkit.draw.tones.picture import Picture, open_picture, to_greys
from plotkit.drawing import measure_lightness
from plotkit.errors import InputError, Key, blame_key, say
from plotkit.files.inputs import Reader
from plotkit.formats.image.pixels import GLANCE, has_opacity, scale_size
from plotkit.geometry.strokes import Numbers
from plotkit.recipe.schema.layers import LayerSpec
from plotkit.recipe.schema.marks import MAX_INKS, Curve, Engrave, Stipple, Toned
from plotkit.recipe.schema.recipe import Recipe
from plotkit.recipe.schema.section import Section, list_parameters
from plotkit.recipe.schema.settings import Page, PenSpec
from plotkit.recipe.schema.values import AUTO

# The keys whose `auto` depends on the picture's pixels or its size on the paper.
_FROM_THE_PICTURE = {"levels", "gamma", "sharpen", "density", "smooth", "join_distance"}
# The keys that decide a photo's sitters, and how they are framed.
_WHO_IS_DRAWN = ("image", "crop", "background", "expose", "mask")
# Marks on a clear ground are of one shade if their greys spread no further than this.
_ONE_SHADE = 0.12
# The darkness that suits each style, for the middle tones in the middle of the picture.
_MIDDLES = {"engraving": 0.41, "line": 0.5, "dots": 0.4}
# The least and the most gamma for each style. The line needs a fine pattern on skin, so it is kept
# darker.
_GAMMAS = {"engraving": (0.75, 1.3), "line": (0.8, 1.35), "dots": (0.9, 1.6)}
# Levels move no further than this from black and white, or a misty picture would turn to noise.
_DARKEST_WHITE, _PALEST_BLACK = 0.55, 0.4
_WHITE, _LIGHTEST_SKIN = 0.93, 0.87
# A picture fewer pen widths across than the first is drawn as with a marker. Above the second, the
# pen counts as fine.
_FEW_PENS, _MANY_PENS = 200, 450

# A picture that is this much wider than it is tall turns the paper.
_WIDE = 1.05
# Out of a large pen case, this many pens are picked.
_USUAL_INKS = 4
# Without a picture, `auto` means these values, or else the key's default.
_WITHOUT_A_PICTURE = {"invert": False, "separate": "none", "trace": False, "expose": False}


def settle_automatic(recipe: Recipe, reader: Reader) -> Recipe:
    """Replace each `auto` of the page and the visible layers with the value that suits."""
    # The sitters come first, since their frame decides which way the paper lies.
    recipe = _settle_layers(recipe, lambda layer: _choose_for_sitters(layer, reader))
    if recipe.page.landscape == AUTO:
        page = recipe.page.model_copy(update={"landscape": _is_first_picture_wide(recipe, reader)})
        recipe = recipe.model_copy(update={"page": page})
    return _settle_layers(recipe, lambda layer: _choose_for_layer(layer, recipe, reader))


def _settle_layers(recipe: Recipe, choose: Callable[[LayerSpec], dict[str, Any]]) -> Recipe:
    layers = []
    for index, layer in enumerate(recipe.layers):
        with blame_key("layers", index, layer.kind):
            values = {} if layer.hidden else choose(layer)
        drawn = layer.drawn.model_copy(update=values)
        layers.append(layer.model_copy(update={layer.kind: drawn}) if values else layer)
    return recipe.model_copy(update={"layers": tuple(layers)})


def list_settled_keys(asked: Recipe, drawn: Recipe) -> list[str]:
    """List the dotted keys that are `auto` in one recipe and have a value in the other."""
    keys = [f"page.{key}" for key in _list_settled(asked.page, drawn.page)]
    for before, after in zip(asked.layers, drawn.layers, strict=True):
        place = f"layers.{before.name}.{before.kind}"
        keys += [f"{place}.{key}" for key in _list_settled(before.drawn, after.drawn)]
    return keys


def _list_settled(before: Section, after: Section) -> Iterator[str]:
    # A stored recipe always has an `angle`, so `straight` could not be chosen from it again.
    keys = (key for key in _list_automatic_keys(before) if key != "straight")
    return (key for key in keys if getattr(after, key) != AUTO)


def _list_automatic_keys(section: Section) -> list[str]:
    values = ((key, x.value) for key, x in list_parameters(type(section)).items())
    return [key for key, x in values if x and x.takes_auto and getattr(section, key) == AUTO]


def _is_first_picture_wide(recipe: Recipe, reader: Reader) -> bool:
    """Say whether the sheet's first picture is wide enough to turn the paper, if that may turn."""
    if not _may_turn(recipe.page):
        return False
    for index, layer in enumerate(recipe.layers):
        if isinstance(layer.drawn, Toned) and layer.drawn.image and not layer.hidden:
            with blame_key("layers", index, layer.kind):
                width, height = open_picture(layer.drawn, reader.read).crop.size
            return width > _WIDE * height
    return False


def _may_turn(page: Page) -> bool:
    """Say whether the paper may turn. A size such as 200x100mm already says which way it lies."""
    return not page.size[0].isdigit()


def _choose_for_sitters(layer: LayerSpec, reader: Reader) -> dict[str, Any]:
    """Settle the keys that depend on who is in a photo, and look for them only if one does."""
    spec = layer.drawn
    if not isinstance(spec, Toned) or any(map(layer.varies, _WHO_IS_DRAWN)):
        return {}
    if not spec.asks_for_sitters:
        return {"expose": False} if spec.image else {}
    from plotkit.draw.sitters.choices import settle_sitters  # SciPy is slow to load.

    return settle_sitters(open_picture(spec, reader.read), reader.notices.append)


def _choose_for_layer(layer: LayerSpec, recipe: Recipe, reader: Reader) -> dict[str, Any]:
    """Give a value for each of a layer's keys that is `auto`."""
    spec = layer.drawn
    keys = _list_automatic_keys(spec)
    if layer.grid:  # Each cell is settled on its own, but a stored one has every key written out.
        return {key: x for key, x in _choose_hatching(layer).items() if key == "straight"}
    if layer.svg:
        return dict.fromkeys(keys, "layer" if layer.pen else "own")
    if not isinstance(spec, Toned) or not spec.image:
        defaults = list_parameters(type(spec))
        plain = {key: _WITHOUT_A_PICTURE.get(key, defaults[key].default) for key in keys}
        return plain | _choose_hatching(layer)

    values = _choose_hatching(layer)
    pens = [recipe.pens[name] for name in dict.fromkeys(layer.pen or recipe.pens)]
    if spec.separate == AUTO:
        mixes = spec.inks or (len({pen.color for pen in pens}) > 1 and _can_mix(spec))
        values["separate"] = "pens" if mixes else "none"
        if mixes and not spec.inks and len(pens) > MAX_INKS:
            values["inks"] = _USUAL_INKS
    spec = spec.model_copy(update=values)
    if not layer.pen and not spec.picks_pens:
        pens = pens[:1]
    is_one_ink = not (spec.process or spec.uses_own_pens)
    if spec.invert == AUTO and is_one_ink and pens[0].color == recipe.page.color:
        raise InputError(
            say(
                "the ink is the colour of the paper, so there is no telling whether it draws "
                "the light or the dark. Give the paper's real colour with {}.",
                Key("page.color", typed="--paper-color, or `page.color`"),
            )
        )
    picture = open_picture(spec, reader.read)
    is_light = _is_light(spec, [pen.color for pen in pens], recipe.page.color)
    values |= _choose_what_to_ink(picture, is_light)
    if wanted := _FROM_THE_PICTURE.intersection(keys):
        picture = replace(picture, spec=spec.model_copy(update=values))
        chosen = _choose_for_picture(picture, find_box(recipe.page, layer.place), pens)
        values |= {key: value for key, value in chosen.items() if key in wanted}
    return values


def _choose_hatching(layer: LayerSpec) -> dict[str, Any]:
    """Hatch straight if a key asks for what only that can do. A picture then gets outlines."""
    if (spec := layer.engrave) is None:
        return {}
    is_asked = spec.cross or spec.outlines is True or spec.turns_a_fill or layer.varies("cross")
    straight = is_asked if spec.straight == AUTO else spec.straight
    outlines = bool(straight and spec.image) if spec.outlines == AUTO else spec.outlines
    return {"straight": straight, "outlines": outlines}


def _can_mix(spec: Toned) -> bool:
    """Say whether the pens are free to mix. A stack, triangles and a logo use them otherwise."""
    if isinstance(spec, Curve) and (spec.triangles or len(spec.iterations or ()) > 1):
        return False
    return not (spec.fill and spec.fill.colors)


def _is_light(spec: Toned, inks: list[str], paper: str) -> bool:
    """Say whether the ink belongs in the highlights. Mixing allows for the paper by itself."""
    if spec.uses_own_pens:
        return False
    if spec.process and len(inks) == 1:
        inks = list(PROCESS_COLORS.values())[: len(spec.process)]
    return sum(map(measure_lightness, inks)) / len(inks) > measure_lightness(paper)


def _choose_what_to_ink(picture: Picture, is_light_ink: bool) -> dict[str, bool]:
    """Settle `trace` and `invert`, which say whether the picture is a drawing and where its ink is.

    A photograph is drawn as a positive. A drawing's lines get the ink, whatever their colour.
    """
    spec = picture.spec
    trace = spec.trace if isinstance(spec, Engrave) else False
    if picture.portrait:
        invert = is_light_ink if spec.invert == AUTO else spec.invert
        return {"invert": invert} | ({"trace": False} if isinstance(spec, Engrave) else {})
    invert = is_light_ink if spec.invert == AUTO else spec.invert
    if trace or (spec.invert == AUTO and is_light_ink):
        from plotkit.draw.tones.drawings import judge_picture  # SciPy is slow to load.

        with blame_key("image"):
            look = judge_picture(
                picture.content, str(spec.image), picture.crop.size, picture.crop.window
            )
        # With light ink, `invert: true` only says what the pen says already.
        if look.is_drawing and (spec.invert == AUTO or (trace and invert and is_light_ink)):
            invert = look.is_light
        if trace == AUTO:
            trace = look.is_drawing and invert == look.is_light
    if spec.invert == AUTO and not (trace or spec.uses_own_pens or spec.process):
        invert = _choose_invert_for_stencil(picture, invert)
    return {"invert": invert, "trace": trace} if isinstance(spec, Engrave) else {"invert": invert}


def _choose_invert_for_stencil(picture: Picture, invert: bool) -> bool:
    """Choose `invert` so that marks of one shade on a clear ground are inked, black or white."""
    if not has_opacity(picture.content, str(picture.spec.image)):
        return invert
    greys, opacity = _glance_at(picture)
    if opacity.mean() > 0.95 or not opacity.any():
        return invert
    darkest, lightest = np.quantile(greys[opacity > opacity.max() / 2], [0.01, 0.99])
    return bool(darkest > 0.5) if lightest - darkest < _ONE_SHADE else invert


def _choose_for_picture(picture: Picture, box: Box, pens: Sequence[PenSpec]) -> dict[str, Any]:
    """Give what each `auto` should be, once `separate`, `trace` and `invert` are settled."""
    spec, size, is_drawing = picture.spec, picture.crop.size, picture.spec.is_traced
    style = {Engrave: "engraving", Curve: "line", Stipple: "dots"}[type(spec)]
    greys, opacity = _glance_at(picture)
    if spec.levels != AUTO:
        black, white = (level / 255 for level in spec.levels or (0, 255))
    else:
        black, white = (0, 1) if is_drawing or spec.expose else _choose_levels(greys[opacity > 0.5])
        # The bent line draws white skin as a coarse jigsaw, so only a true white is left white.
        if isinstance(spec, Curve) and spec.detail and white < _WHITE:
            white = min(white / _LIGHTEST_SKIN, 1)
    greys = ((greys - black) / (white - black)).clip(0, 1)

    pen_width = min(pen.width for pen in pens)
    scale = min(box.width / size[0], box.height / size[1])
    across = scale * math.sqrt(math.prod(size)) / pen_width
    fineness = float(np.interp(across, (_FEW_PENS, _MANY_PENS), (0, 1)))
    gamma = 1.0
    if not (is_drawing or spec.uses_own_pens or spec.process or (spec.expose and not spec.invert)):
        gamma = _choose_gamma(
            greys if spec.invert else 1 - greys, opacity, style, spec.invert, fineness
        )
    # A large sheet is seen from further away, so it can do with fewer lifts.
    join_distance = round((3.6 + 1.2 * fineness) * pen_width, 2)
    return {
        "levels": (float(round(255 * black)), float(round(255 * white))),
        "gamma": gamma,
        # Only what is nearly as fine as the pen is sharpened. A large sheet has coarser features.
        "sharpen": 0.0 if is_drawing else round(0.6 * fineness**2, 1),
        "density": round(max(1.1 - 0.25 * fineness, 1.0), 2),
        "smooth": round(min(0.3 + 0.4 * fineness, 0.5), 2),
        "join_distance": join_distance if isinstance(spec, Stipple) and spec.join else None,
    }


def _glance_at(picture: Picture) -> tuple[Numbers, Numbers]:
    """Give the greys and the opacity of a small copy of the picture."""
    pixels = picture.read_as_taken(scale_size(GLANCE, picture.crop.size))
    return to_greys(pixels), pixels[..., 3]


def _choose_levels(greys: Numbers) -> tuple[float, float]:
    """Choose the black point and the white point, from 0 to 1."""
    if not len(greys) or np.ptp(greys) < 0.04:
        return 0, 1
    black, white = np.quantile(greys, [0.005, 0.995]).tolist()
    return min(black, _PALEST_BLACK), max(white, _DARKEST_WHITE)


def _choose_gamma(
    cover: Numbers, opacity: Numbers, style: str, is_light: bool, fineness: float
) -> float:
    """Choose a gamma that opens up a sitter against the light, and deepens a pale picture."""
    down, across = np.meshgrid(*(np.linspace(-1, 1, n) for n in cover.shape), indexing="ij")
    weights = np.exp(-3 * (across**2 + (down + 0.15) ** 2)) * opacity * (cover > 0.04)
    # Black hair and clothes say nothing of how the face is lit.
    weights *= np.where(cover > 0.9, 0.2, 1)
    if not weights.any():
        return 1.0
    middle = float(np.clip(np.average(cover, weights=weights), 0.05, 0.95))
    # Light ink glares, so it needs less.
    wanted = _MIDDLES[style] - 0.1 * is_light
    least, most = _GAMMAS[style]
    if style == "line":  # On a large sheet its pattern is fine enough anyway.
        wanted, least = wanted - 0.1 * fineness**2, least + 0.3 * fineness**2
    return round(float(np.clip(math.log(wanted) / math.log(middle), least, most)), 2)
