"""Working out the settings that a recipe leaves as `auto`, before anything is planned or drawn."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from plotkit.drawing import lightness
from plotkit.errors import InputError, Key, say, under
from plotkit.files.inputs import Reader
from plotkit.placing import box_on
from plotkit.recipe.schema.curve import Curve
from plotkit.recipe.schema.layers import LayerSpec
from plotkit.recipe.schema.recipe import Recipe
from plotkit.recipe.schema.section import Section, parameters
from plotkit.recipe.schema.settings import Page
from plotkit.recipe.schema.toned import MAX_INKS, Toned
from plotkit.recipe.schema.values import AUTO
from plotkit.tones.choices import FROM_THE_PICTURE, choose_for_picture, choose_what_to_ink
from plotkit.tones.image import PROCESS_COLORS
from plotkit.tones.picture import open_picture

# A picture that is this much wider than it is tall turns the paper.
_WIDE = 1.05
# Out of a large pen case, this many pens are picked.
_USUAL_INKS = 4
# Without a picture, `auto` means these values, or else the key's default.
_WITHOUT_A_PICTURE = {"invert": False, "separate": "none", "trace": False}


def settle_automatic(recipe: Recipe, reader: Reader) -> Recipe:
    """Replace each `auto` of the page and the visible layers with the value that suits."""
    if recipe.page.landscape == AUTO:
        page = recipe.page.model_copy(update={"landscape": _lies_across(recipe, reader)})
        recipe = recipe.model_copy(update={"page": page})
    layers = []
    for index, layer in enumerate(recipe.layers):
        with under("layers", index, layer.kind):
            values = {} if layer.hidden else _choose(layer, recipe, reader)
        drawn = layer.drawn.model_copy(update=values)
        layers.append(layer.model_copy(update={layer.kind: drawn}) if values else layer)
    return recipe.model_copy(update={"layers": tuple(layers)})


def list_settled_keys(asked: Recipe, drawn: Recipe) -> list[str]:
    """List the dotted keys that are `auto` in one recipe and have a value in the other."""
    keys = [f"page.{key}" for key in _settled(asked.page, drawn.page)]
    for before, after in zip(asked.layers, drawn.layers, strict=True):
        place = f"layers.{before.name}.{before.kind}"
        keys += [f"{place}.{key}" for key in _settled(before.drawn, after.drawn)]
    return keys


def _settled(before: Section, after: Section) -> Iterator[str]:
    return (key for key in _automatic_keys(before) if getattr(after, key) != AUTO)


def _automatic_keys(section: Section) -> list[str]:
    values = ((key, x.value) for key, x in parameters(type(section)).items())
    return [key for key, x in values if x and x.takes_auto and getattr(section, key) == AUTO]


def _lies_across(recipe: Recipe, reader: Reader) -> bool:
    """Say whether the sheet's first picture is wide."""
    if not _may_turn(recipe.page):
        return False
    for index, layer in enumerate(recipe.layers):
        if isinstance(layer.drawn, Toned) and layer.drawn.image and not layer.hidden:
            with under("layers", index, layer.kind):
                width, height = open_picture(layer.drawn, reader.read).crop.size
            return width > _WIDE * height
    return False


def _may_turn(page: Page) -> bool:
    """A size such as 200x100mm already says which way the paper lies."""
    return not page.size[0].isdigit()


def _choose(layer: LayerSpec, recipe: Recipe, reader: Reader) -> dict[str, Any]:
    spec = layer.drawn
    keys = _automatic_keys(spec)
    if layer.svg:
        return dict.fromkeys(keys, "layer" if layer.pen else "own")
    if not isinstance(spec, Toned) or not spec.image:
        defaults = parameters(type(spec))
        return {key: _WITHOUT_A_PICTURE.get(key, defaults[key].default) for key in keys}

    values: dict[str, Any] = {}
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
    values |= choose_what_to_ink(picture, is_light)
    if wanted := FROM_THE_PICTURE.intersection(keys):
        picture = replace(picture, spec=spec.model_copy(update=values))
        chosen = choose_for_picture(picture, box_on(recipe.page, layer.place), pens)
        values |= {key: value for key, value in chosen.items() if key in wanted}
    return values


def _can_mix(spec: Toned) -> bool:
    """A stack's iterations, a curve's triangles and a logo's colours have other use for pens."""
    if isinstance(spec, Curve) and (spec.triangles or len(spec.iterations or ()) > 1):
        return False
    return not (spec.fill and spec.fill.colors)


def _is_light(spec: Toned, inks: list[str], paper: str) -> bool:
    """Say whether the ink belongs in the highlights. Mixing allows for the paper by itself."""
    if spec.uses_own_pens:
        return False
    if spec.process and len(inks) == 1:
        inks = list(PROCESS_COLORS.values())[: len(spec.process)]
    return sum(map(lightness, inks)) / len(inks) > lightness(paper)
