"""What users stored with format version 1 draws the same picture in every release.

Never regenerate v1/: each SVG there is both a stored recipe and the geometry that it must give.
"""

from pathlib import Path

import pytest
import shapely
from frozen_ink import assert_the_same_ink

import plotkit

FROZEN = Path(__file__).parent / "v1"
# Since 2.0.0, the curve has no peaks where its cells join. This is where such a layer lies.
WITHOUT_PEAKS = {"curves.svg": shapely.box(72, 30, 93, 50)}


@pytest.mark.parametrize("name", ["curves.yaml", "curves.svg", "stipples.yaml", "stipples.svg"])
def test_the_same_picture(here, name):
    plot = plotkit.render(FROZEN / name)
    assert plot.warnings == ()
    drawn, stored = plot.save("now.svg")[0], (FROZEN / name).with_suffix(".svg")
    assert_the_same_ink(drawn, stored, share=1e-3, mended=WITHOUT_PEAKS.get(stored.name))


def test_the_public_names_are_still_there():
    promised = {"InputError", "OutputError", "Plot", "PlotkitError", "Recipe", "__version__"}
    promised |= {"chaos_game", "optimize_document", "render", "sierpinski_curve"}
    assert promised <= set(plotkit.__all__)
    assert all(getattr(plotkit, name) for name in promised)
