"""Warnings for a sheet that can be drawn, but can hardly be what was meant."""

from collections.abc import Iterable, Iterator

import shapely

from plotkit.drawing import Layer, Pen
from plotkit.errors import say
from plotkit.geometry.strokes import find_bounds

# No eye would find ink whose red, green and blue are this near to the paper's, out of 255.
_SAME_COLOR = 4


def warn_of_unused_pens(named: tuple[Pen, ...], layers: list[Layer]) -> Iterator[str]:
    used = {layer.pen.name for layer in layers if len(layer.strokes)}
    unused = ", ".join(dict.fromkeys(pen.name for pen in named if pen.name not in used))
    if unused and used and len(named) > 1:
        yield (
            say(
                "it never uses these pens: {}. Remove them, or give them something to draw: "
                "several iterations of a curve, a photo's colours ({separate}), or more "
                "vertices or SVG layers.",
                unused,
            )
        )


def clears_nothing(before: list[Layer], after: list[Layer], top: list[Layer]) -> bool:
    """Say whether a knockout made no difference to the layers below it.

    An unbroken layer has left its gap already, so it counts if it lies round the top's ink.
    """
    return all(
        not any(_bounds_overlap(old, layer) for layer in top)
        if old.redraw
        else _has_same_ink(old, new)
        for old, new in zip(before, after, strict=True)
    )


def _has_same_ink(a: Layer, b: Layer) -> bool:
    shorter = abs(a.strokes.steps.sum() - b.strokes.steps.sum())
    return len(a.strokes) == len(b.strokes) and bool(shorter < 1e-6)


def _bounds_overlap(a: Layer, b: Layer) -> bool:
    if not len(a.strokes) or not len(b.strokes):
        return False
    first, second = (shapely.box(*find_bounds(layer.strokes.points)) for layer in (a, b))
    return bool(first.intersects(second))


def warn_of_unseen_ink(layers: Iterable[Layer], paper_color: str) -> Iterator[str]:
    paper = bytes.fromhex(paper_color[1:])
    for pen in dict.fromkeys(x.pen.plain for x in layers if len(x.strokes) and not x.is_note):
        ink = bytes.fromhex(pen.color[1:])
        if max(abs(a - b) for a, b in zip(ink, paper, strict=True)) <= _SAME_COLOR:
            yield (
                f"the pen {pen.name!r} is the colour of the paper, so its ink will not show. "
                "Give the pen's or the paper's real colour."
            )
