"""Keeping the pen on the paper."""

from dataclasses import replace

import numpy as np
import shapely

from plotkit.drawing import Drawing
from plotkit.errors import InputError
from plotkit.geometry.cutting import clip
from plotkit.geometry.strokes import Points
from plotkit.plotters.labels import Label

# Half the precision of a file: less than this over the edge is on it.
_SLACK = 0.0005


def runs_off(points: Points, size: tuple[float, float]) -> bool:
    return bool((points < -_SLACK).any() or (points > np.add(size, _SLACK)).any())


def keep_on_paper(drawing: Drawing) -> Drawing:
    """Clip every layer at the paper's edge, and leave out those with nothing to do."""
    layers, warnings = [], list(drawing.warnings)
    for layer in drawing.layers:
        strokes = layer.strokes
        if runs_off(strokes.points, drawing.size):
            strokes = clip(strokes, shapely.box(0, 0, *drawing.size))
            warnings.append(
                f"layer {layer.name!r} runs off the paper and is clipped at its edge. Move it or "
                "make it smaller to keep it whole."
            )
        if len(strokes) or Label.read(layer.label).stops:
            layers.append(replace(layer, strokes=strokes))
        else:
            warnings.append(f"layer {layer.name!r} has nothing left to draw and is left out.")
    kept = replace(drawing, layers=tuple(layers), warnings=tuple(warnings))
    if not kept.inked:
        names = [f"layer {layer.name!r}" for layer in drawing.layers[:1]] or ["each layer"]
        names += ["the others"] if len(drawing.layers) > 1 else []
        raise InputError(
            "nothing is left to draw on the paper. Check the `place` and any `clip` of "
            f"{' and of '.join(names)}."
        )
    return kept
