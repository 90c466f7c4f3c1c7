"""A line round a layer, or round the page."""

from dataclasses import replace

import numpy as np
import shapely

from plotkit.draw.placing import Box
from plotkit.drawing import Layer, Pen
from plotkit.errors import InputError, say
from plotkit.geometry.areas import remove_specks, trace_outlines
from plotkit.recipe.schema.settings import Border, Page


def check_weight(weight: float, pen: Pen) -> None:
    if weight < pen.width - 1e-9:
        raise InputError(
            f"a weight of {weight:g} mm is less than the pen's width, {pen.width:g} mm. Raise it, "
            "or use a finer pen.",
            ("weight",),
        )


def choose_border_pen(border: Border, usual: Pen, palette: dict[str, Pen]) -> Pen:
    pen = palette[border.pen] if border.pen else usual
    check_weight(border.weight or pen.width, pen)
    return pen.make_bold(border.weight or 0)


def shrink_box(box: Box, border: Border, pen: Pen) -> Box:
    """Give the part of a box that is left within a border."""
    band = border.gap + pen.width
    if 2 * band >= min(box.width, box.height):
        raise InputError(say("the border leaves no room inside it. Lower its {gap} or {weight}."))
    width, height = box.width - 2 * band, box.height - 2 * band
    return replace(box, x=box.x + band, y=box.y + band, width=width, height=height)


def outline_box(box: Box) -> shapely.Geometry:
    own = 0, 0, box.width, box.height
    return shapely.transform(shapely.box(*own), box.fit(own).map_points)


def draw_border(
    name: str, area: shapely.Geometry, border: Border, pen: Pen
) -> tuple[Layer, shapely.Geometry]:
    """Draw round an area. Also give the area out to the far edge of that ink."""
    # Only a rectangle keeps its corners, since a sharper one would reach out of the layer's box.
    is_rectangle = np.isclose(area.area, area.oriented_envelope.area, rtol=1e-6)
    join = "mitre" if is_rectangle else "round"
    line = area.buffer(border.gap + pen.width / 2, quad_segs=24, join_style=join)
    line = remove_specks(line, pen.width**2)
    return Layer(name, pen, trace_outlines(line)), line.buffer(pen.width / 2)


def draw_page_border(page: Page, palette: dict[str, Pen]) -> Layer:
    """Draw in the margins, round the area that they leave."""
    assert page.border
    pen = choose_border_pen(page.border, next(iter(palette.values())), palette)
    if page.border.gap + pen.width > page.margin:
        raise InputError(
            say(
                "the border needs {} mm of margin. Widen {page.margin}, or lower its {gap}.",
                f"{page.border.gap + pen.width:g}",
            )
        )
    inner = shapely.box(page.margin, page.margin, *np.subtract(page.dimensions, page.margin))
    return draw_border("page border", inner, page.border, pen)[0]
