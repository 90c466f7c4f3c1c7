"""The keys of a text layer, and the names of the built-in fonts."""

from collections.abc import Iterator
from string import ascii_lowercase
from typing import Annotated, Self

from pydantic import model_validator

from plotkit.errors import KeyPath, say
from plotkit.recipe.schema import values
from plotkit.recipe.schema.section import Exclusions, Kind, make_conflict
from plotkit.recipe.schema.values import AUTO, BOOLEAN, TEXT

#: vpype's Hershey fonts. They are repeated so that checking a recipe need not wait for vpype.
FONTS = (
    *("futural", "futuram", "scripts", "scriptc", "cursive", "rowmans", "rowmand", "rowmant"),
    *("timesr", "timesrb", "timesi", "timesib", "timesg", "gothiceng", "gothicger", "gothicita"),
    *("gothgbt", "gothgrt", "gothitt", "greek", "greekc", "greeks", "cyrillic", "cyrilc_1"),
    *("japanese", "astrology", "markers", "mathlow", "mathupp", "meteorology", "music"),
    "symbolic",
)
OUTLINE_FONTS = ("sans", "serif")


def _pair_both_cases(slots: str, letters: str) -> dict[str, str]:
    return dict(zip(slots.upper() + slots, letters.upper() + letters, strict=True))


_GREEK = "αβγδεζηθικλμνξοπρστυφχψω"
_BY_SOUND = _pair_both_cases("abgdezhqiklmnxoprstufcyw", _GREEK)
#: The files of the Greek and Cyrillic fonts keep these characters in the slots of ASCII ones.
SLOTS = {
    **dict.fromkeys(["greek", "timesg"], _BY_SOUND | dict(zip("JVjv", "·°×÷", strict=True))),
    **dict.fromkeys(["greekc", "greeks"], _pair_both_cases(ascii_lowercase[:24], _GREEK)),
    "cyrilc_1": _pair_both_cases(ascii_lowercase, "абвгдежзийклмнопрстуфхцчшщ"),
    "cyrillic": _pair_both_cases("abdfghijklmnopqrstuvwxyz", "абдфгжичклмнопшрстювщхуз")
    | dict(zip("CcEe[]^_`{|}~$%&", "ЭЭИйЕЪЯЬЦеъяьЫцы", strict=True)),
}


class Text(Kind):
    """Lettering, in single strokes or as outlines."""

    shorthand = "lines"
    rivals = (("lines", "template"),)
    starter = (("lines", "Hello"), ("font", "scriptc"))

    lines: Annotated[tuple[str, ...] | None, TEXT.listed(1000)] = None
    """The words: one text, which may hold line breaks, or a list of lines."""
    template: Annotated[tuple[str, ...] | None, TEXT.listed(1000)] = None
    """Words with blanks to fill in, in place of `lines`, such as "Dear {guest}" or "{index}/{count}
    · seed {seed}". The blanks are those of `output.name`. Write {{ for a real brace."""
    font: Annotated[str, values.font([*FONTS, *OUTLINE_FONTS])] = "futural"
    """A name from `plotkit list fonts`, or a TTF, OTF or single-stroke SVG font file. Of the names,
    `sans` and `serif` are drawn as outlines, and the rest in single strokes."""
    strokes: Annotated[str, values.choice(["auto", "outline", "single", "open"])] = "auto"
    """How a TTF or OTF font is drawn, if `auto` gets it wrong: as an `outline` font, or as a
    `single` line font. `open` is `single`, but never adds a line to close a loop."""
    size: Annotated[float | None, values.length(0.1, 2000, usual=(2, 40))] = None
    """The height of a capital letter. Unless given, the text fills its box."""
    wrap: Annotated[bool | str, BOOLEAN.or_auto()] = AUTO
    """Break lines at the edge of the box. With `auto`, lines stay as typed, unless shrinking them
    to fit would leave them too small to read well."""
    shrink: Annotated[bool, BOOLEAN] = True
    """Make the text smaller than `size` if it would overflow its box."""
    align: Annotated[str, values.choice(["left", "center", "right"])] = "center"
    """Whether the lines are set to the left, the centre or the right of the box."""
    line_spacing: Annotated[float, values.number(0.1, 20, usual=(1, 4))] = 1.8
    """The distance from one line to the next, where 1 is the height of a capital letter."""

    @property
    def has_ttf_or_otf(self) -> bool:
        """Whether the font is a file of such a kind, as far as its name tells."""
        return self.font not in (*FONTS, *OUTLINE_FONTS) and not self.font.lower().endswith(".svg")

    def find_exclusions(self) -> Exclusions:
        if not self.has_ttf_or_otf:
            yield from self.exclude_keys(["strokes"], "needs a TTF or OTF file as the font")

    def find_outdated_keys(self, key: str) -> Iterator[KeyPath]:
        if key == "font":
            yield ("strokes",)

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.lines is None and self.template is None:
            raise make_conflict("the key 'lines' is missing. Add it.")
        if self.lines is not None and self.template is not None:
            raise make_conflict(
                say("{lines} and {template} each give the words. Keep one."), "template"
            )
        return self
