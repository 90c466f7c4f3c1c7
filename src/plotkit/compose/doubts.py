"""Warnings for a sheet that can be drawn, but can hardly be what was meant."""

from collections.abc import Iterator

from plotkit.drawing import Drawing, Layer, Pen

# Out of 255, in each channel: no eye would find such ink.
_SAME_COLOR = 4


def unused_pens(named: tuple[Pen, ...], layers: list[Layer]) -> Iterator[str]:
    used = {layer.pen for layer in layers if len(layer.strokes)}
    unused = ", ".join(pen.name for pen in dict.fromkeys(named) if pen not in used)
    if unused and used and len(named) > 1:
        yield (
            f"it never uses these pens: {unused}. Pens take turns over a stack of iterations, "
            "separated colours, a game's vertices or an SVG's layers."
        )


def clears_nothing(before: list[Layer], after: list[Layer]) -> bool:
    return all(
        len(old.strokes) == len(new.strokes)
        and abs(old.strokes.steps.sum() - new.strokes.steps.sum()) < 1e-6
        for old, new in zip(before, after, strict=True)
    )


def unseen_ink(drawing: Drawing) -> Iterator[str]:
    paper = bytes.fromhex(drawing.paper[1:])
    for pen in drawing.pens:
        ink = bytes.fromhex(pen.color[1:])
        if max(abs(a - b) for a, b in zip(ink, paper, strict=True)) <= _SAME_COLOR:
            yield (
                f"the pen {pen.name!r} is the colour of the paper, so its ink will not show. "
                "Give the pen's or the paper's real colour."
            )
