"""The schema of a text layer."""

from typing import Annotated

from plotkit.recipe.schema import values
from plotkit.recipe.schema.section import Kind
from plotkit.recipe.schema.values import TEXT

# vpype's Hershey fonts, repeated so that checking a recipe need not wait for vpype.
FONTS = (
    *("futural", "futuram", "scripts", "scriptc", "cursive", "rowmans", "rowmand", "rowmant"),
    *("timesr", "timesrb", "timesi", "timesib", "timesg", "gothiceng", "gothicger", "gothicita"),
    *("gothgbt", "gothgrt", "gothitt", "greek", "greekc", "greeks", "cyrillic", "cyrilc_1"),
    *("japanese", "astrology", "markers", "mathlow", "mathupp", "meteorology", "music"),
    "symbolic",
)
OUTLINE_FONTS = ("sans", "serif")


class Text(Kind):
    """Lettering, in single strokes or as outlines."""

    shorthand = "lines"
    starter = (("lines", "Hello"), ("size", 12))

    lines: Annotated[tuple[str, ...], TEXT.listed(1000)]
    """The words: one text, which may hold line breaks, or a list of lines."""
    font: Annotated[str, values.font([*FONTS, *OUTLINE_FONTS])] = "futural"
    """A Hershey font, `sans` or `serif`, or a TTF, OTF or single-stroke SVG font file."""
    size: Annotated[float | None, values.length(0.1, 2000, usual=(2, 40))] = None
    """The height of a capital letter. Unless given, the text fills its box."""
    align: Annotated[str, values.choice(["left", "center", "right"])] = "center"
    """How the lines stand in the box."""
    line_spacing: Annotated[float, values.number(0.1, 20, usual=(1, 4))] = 1.8
    """From one line to the next, in capital heights."""
