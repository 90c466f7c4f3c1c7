"""A layer for each ink of a tone."""

from plotkit.drawing import Layer
from plotkit.errors import InputError
from plotkit.regions.frames import Frame
from plotkit.tones.match import note_match
from plotkit.tones.tone import Tone

NO_USE_FOR_PENS = (
    "none of these pens can draw the picture's colours on this paper. Use other or finer pens, or "
    "give the paper's real colour."
)


def with_ink(layers: list[Layer], tone: Tone, frame: Frame, grain: float) -> list[Layer]:
    """Without those whose pens the picture has no use for, and with a note of how they match it.

    `grain` is how far the mark blurs a picture, in pen widths.
    """
    inked = [layer for layer in layers if len(layer.strokes)]
    if not inked:
        raise InputError(NO_USE_FOR_PENS)
    if spare := ", ".join(layer.pen.name for layer in layers if not len(layer.strokes)):
        tone.context.note(lambda: f"the picture has no use for these pens: {spare}.")
    note_match(inked, tone, frame, grain)
    return inked
