"""The schema of a text layer."""

from typing import Annotated, Self

from pydantic import model_validator

from plotkit.recipe.schema import values
from plotkit.recipe.schema.section import Kind, conflict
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
    rivals = (("lines", "template"),)
    starter = (("lines", "Hello"), ("font", "scriptc"))

    lines: Annotated[tuple[str, ...] | None, TEXT.listed(1000)] = None
    """The words: one text, which may hold line breaks, or a list of lines."""
    template: Annotated[tuple[str, ...] | None, TEXT.listed(1000)] = None
    """Words with fields in place of `lines`, such as "{index}/{count} · seed {seed}". It takes the
    fields of `output.name`, and {{ for a brace."""
    font: Annotated[str, values.font([*FONTS, *OUTLINE_FONTS])] = "futural"
    """A Hershey font, `sans` or `serif`, or a TTF, OTF or single-stroke SVG font file."""
    size: Annotated[float | None, values.length(0.1, 2000, usual=(2, 40))] = None
    """The height of a capital letter. Unless given, the text fills its box."""
    align: Annotated[str, values.choice(["left", "center", "right"])] = "center"
    """How the lines stand in the box."""
    line_spacing: Annotated[float, values.number(0.1, 20, usual=(1, 4))] = 1.8
    """From one line to the next, in capital heights."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.lines is None and self.template is None:
            raise conflict("the key 'lines' is missing. Add it.")
        if self.lines is not None and self.template is not None:
            raise conflict("lines and template each give the words. Keep one.", "template")
        return self
