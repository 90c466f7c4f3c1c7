"""What a control's edit brings with it, such as the layers that must follow a renamed pen."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import Any

from plotkit.errors import InputError
from plotkit.preview.editing.controls import controlled
from plotkit.preview.editing.source import Source
from plotkit.preview.editing.text import Edit
from plotkit.preview.editing.variations import reseed
from plotkit.recipe.schema import parsing
from plotkit.recipe.schema.marks import Curve
from plotkit.recipe.schema.recipe import Recipe
from plotkit.recipe.schema.region import CHAOS_SHAPES
from plotkit.recipe.schema.toned import Toned

#: From an edit and the recipe before it: the edits to make in its place.
_Rule = Callable[[Edit, Recipe], Iterator[Edit]]


def apply_controls(source: Source, edits: list[Edit]) -> tuple[str, list[str]]:
    """Give the new text, and the captions of any other values that had to go."""
    cleared: list[str] = []
    waiting: list[Edit] = []
    for edit in edits:
        rule = _find_rule(edit)
        if rule and waiting:  # A rule needs the recipe as the edits before it leave that.
            with suppress(InputError):  # They may make sense only together with this one.
                text, gone = controlled(source, waiting)
                source.with_text(text).raw().validate()
                source, waiting, cleared = source.with_text(text), [], cleared + gone
        try:
            recipe = source.raw().validate() if rule and not waiting else None
        except InputError:  # The edit may be what mends it.
            recipe = None
        try:
            waiting += rule(edit, recipe) if rule and recipe else [edit]
        except LookupError:
            raise InputError("that part is no longer in the recipe. Reload the page.") from None
    text, gone = controlled(source, waiting)
    return text, cleared + gone


def _find_rule(edit: Edit) -> _Rule | None:
    path = edit.path
    if path[0] == "pens" and path[1:]:
        return _change_pen
    if path[0] != "layers":
        return _FOR_THE_SHEET.get(".".join(map(str, path)))
    return _FOR_A_LAYER.get(".".join(map(str, path[3:] or path[2:])))


def _reroll(edit: Edit, recipe: Recipe) -> Iterator[Edit]:
    yield from (edit, *reseed(recipe, 0)[1:])


def _turn_paper(edit: Edit, recipe: Recipe) -> Iterator[Edit]:
    """Paper that is given by its sides lies as given, so those are swapped."""
    yield edit
    if recipe.page.size not in parsing.PAPERS and isinstance(edit.value, bool):
        sides = sorted(recipe.page.dimensions, reverse=edit.value)
        yield Edit(path=["page", "size"], value="x".join(f"{side:g}" for side in sides) + "mm")


def _change_pen(edit: Edit, recipe: Recipe) -> Iterator[Edit]:
    name, first = str(edit.path[1]), next(iter(recipe.pens))
    # The only pen may be the unwritten default, which must be written before it can stay or change.
    if not recipe.pens[first].model_fields_set and edit.path != ["pens", first, "color"]:
        yield Edit(path=["pens", first, "color"], value=recipe.pens[first].color)
    yield edit
    if edit.path[2:] or edit.value is not None:
        return
    for index, layer in enumerate(recipe.layers):
        if name in layer.pen:
            pens = (edit.rename if pen == name else pen for pen in layer.pen)
            yield set_pens(index, list(filter(None, pens)))


def set_pens(index: int, pens: list[str]) -> Edit:
    value = pens if len(pens) > 1 else next(iter(pens), None)
    return Edit(path=["layers", index, "pen"], value=value)


def _mix_pens(edit: Edit, recipe: Recipe) -> Iterator[Edit]:
    """A photo in one ink that is given a second pen is to be mixed."""
    yield edit
    layer = recipe.layers[int(edit.path[1])]
    spec, is_more = layer.drawn, isinstance(edit.value, list) and len(set(edit.value)) > 1
    if is_more and isinstance(spec, Toned) and spec.image and spec.separate == "none":
        yield Edit(path=[*edit.path[:2], layer.kind, "separate"])


def _separate(edit: Edit, recipe: Recipe) -> Iterator[Edit]:
    """The pens that suited one way of inking do not suit another."""
    index = int(edit.path[1])
    pens = list(recipe.layers[index].pen)
    kept = {"none": pens[:1], "auto": pens, "pens": pens if len(pens) > 1 else []}
    yield from (edit, Edit(path=[*edit.path[:3], "inks"]))
    yield set_pens(index, kept.get(str(edit.value), []))


def _color_logo(edit: Edit, recipe: Recipe) -> Iterator[Edit]:
    """Each colour needs its pen."""
    index = int(edit.path[1])
    if edit.value:
        yield Edit(path=["layers", index, "mark"], value="fill")
    else:
        yield from (Edit(path=edit.path), set_pens(index, list(recipe.layers[index].pen[:1])))


def _shade(edit: Edit, recipe: Recipe) -> Iterator[Edit]:
    """One game takes another's place in its own outline too."""
    spec = recipe.layers[int(edit.path[1])].drawn
    keeps_outline = isinstance(spec, Toned) and spec.tone and spec.tone.outline
    if keeps_outline and edit.value in CHAOS_SHAPES:
        edit = Edit(path=edit.path, value={"kind": edit.value, "outline": True})
    yield edit


def _repeat(edit: Edit, recipe: Recipe) -> Iterator[Edit]:
    """An icon's numbers suit one symmetry, so the seed invents new ones."""
    game = recipe.layers[int(edit.path[1])].chaos
    if game and game.shape == "icon" and game.coefficients:
        yield Edit(path=[*edit.path[:3], "coefficients"])
    yield edit


def _stop_at_finest(edit: Edit, recipe: Recipe) -> Iterator[Edit]:
    spec = recipe.layers[int(edit.path[1])].drawn
    yield _stop_at(max(spec.iterations or [99]), edit) if isinstance(spec, Curve) else edit


def _stop_at_dot_size(edit: Edit, recipe: Recipe) -> Iterator[Edit]:
    layer = recipe.layers[int(edit.path[1])]
    dots = layer.stipple or layer.chaos
    yield _stop_at(dots.mark.size, edit) if dots else edit


def _stop_at(most: float, edit: Edit) -> Edit:
    value: Any = edit.value
    with suppress(InputError):  # Drawing it reports a bad value.
        value = most if value is not None and parsing.number(value) > most else value
    return Edit(path=edit.path, value=value)


def _keep_words(edit: Edit, recipe: Recipe) -> Iterator[Edit]:
    lines = edit.value if isinstance(edit.value, list) else [edit.value or ""]
    text = recipe.layers[int(edit.path[1])].text
    if text and getattr(text, str(edit.path[-1])) and not "".join(map(str, lines)).strip():
        raise InputError("type some words, or remove the layer.")
    yield edit


_FOR_THE_SHEET: dict[str, _Rule] = {"seed": _reroll, "page.landscape": _turn_paper}
#: By the key within the layer's kind, or else within the layer.
_FOR_A_LAYER: dict[str, _Rule] = {
    "pen": _mix_pens,
    "separate": _separate,
    "fill.colors": _color_logo,
    "tone": _shade,
    "symmetry": _repeat,
    "min_iterations": _stop_at_finest,
    "mark.smallest": _stop_at_dot_size,
    "lines": _keep_words,
    "template": _keep_words,
}
