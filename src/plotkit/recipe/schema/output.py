"""The schema of `output`: which files to write, and how."""

import re
from pathlib import Path
from typing import Annotated, Any, Self

from pydantic import Field, model_validator

from plotkit.errors import InputError, quote
from plotkit.recipe.schema import parsing, values
from plotkit.recipe.schema.section import Exclusions, Section, conflict
from plotkit.recipe.schema.values import BOOLEAN, NAME, PAPER, PATH, TEXT

FORMATS = ("svg", "png", "hpgl", "gcode")
EXTENSIONS = {name: name for name in FORMATS}
EXTENSIONS |= {"plt": "hpgl", "hpg": "hpgl", "nc": "gcode", "ngc": "gcode", "gc": "gcode"}
_FEED = values.number(1, 100_000)
_ORIGIN = values.row((2,), "[x, y]", values.length(-10_000, 10_000))


def _machine_code(value: Any) -> str:
    """A command to a line. A typed \\n breaks a line too, whatever the quotes."""
    typed = re.split(r"[\r\n]|\\n", TEXT.parse(value).replace("\t", " "))
    lines = [line.strip() for line in typed if line.strip()]
    for line in lines:
        # GRBL acts at once on other bytes, even inside a comment.
        if not (line.isascii() and line.isprintable()):
            raise InputError(f"{quote(line)} is not plain ASCII, as G-code must be. Retype it.")
    return "\n".join(lines)


_CODE = values.Value("text", _machine_code).listed(200)


class Png(Section):
    """The PNG preview."""

    dpi: Annotated[float, values.number(10, 2400, usual=(72, 600))] = 200.0
    """The preview's pixels per inch, up to 50 megapixels in all."""
    travel: Annotated[bool, BOOLEAN] = False
    """Show pen-up travel in the PNG preview."""


class Hpgl(Section):
    """HPGL, for vintage plotters."""

    shorthand = "device"

    device: Annotated[str, NAME] = "hp7475a"
    """One of vpype's HPGL devices, or one that your ~/.vpype.toml adds."""
    velocity: Annotated[int | None, values.integer(1, 200)] = None
    """The pen's speed in cm/s; the device's own unless given."""


class Gcode(Section):
    """G-code."""

    shorthand = "profile"

    profile: Annotated[str, NAME] = "grbl-servo"
    """The G-code profile: grbl-servo, z-axis, marlin, or one of your own for vpype-gcode."""
    config: Annotated[str | None, PATH] = None
    """A TOML file with your own [gwrite.NAME] profiles. Those in ~/.vpype.toml work without it."""
    feed: Annotated[float, _FEED] = 2400.0
    """The drawing speed in mm/min."""
    servo: Annotated[int, values.integer(0, 100_000)] = 1000
    """The S value that lowers the pen. For marlin it is an angle, 30 unless given."""
    servo_up: Annotated[int | None, values.integer(0, 100_000)] = None
    """For marlin: the angle that lifts the pen, 90 unless given."""
    dwell: Annotated[float, values.number(0, 10)] = 0.15
    """For grbl-servo and marlin: the seconds to wait for the servo, each way."""
    z_up: Annotated[float, values.length(-200, 200)] = 3.0
    """For z-axis: the height for travel."""
    z_down: Annotated[float, values.length(-200, 200)] = 0.0
    """For z-axis: the height for drawing."""
    z_feed: Annotated[float, _FEED] = 1000.0
    """For z-axis: the speed of lowering the pen, in mm/min."""
    origin: Annotated[tuple[float, ...] | None, _ORIGIN] = None
    """Where the paper's bottom left corner lies on the machine, as [x, y]; [0, 0] unless given."""
    start: Annotated[tuple[str, ...] | None, _CODE] = None
    """Your own code to run before the drawing, such as G28. For several lines, give a list."""
    end: Annotated[tuple[str, ...] | None, _CODE] = None
    """Your own code to run last, such as M84, once the pen is up and back at X0 Y0."""


class Tile(Section):
    """Pages that a sheet too large for the plotter is cut into."""

    shorthand = "size"

    size: Annotated[str, PAPER]
    """Cut the drawing into the fewest pages of this paper, with a plan to assemble them by."""
    border: Annotated[float, values.length(0, 200, usual=(0, 30))] = 10.0
    """The edge of each tile that the picture leaves free. The marks and the label go in it."""
    overlap: Annotated[float, values.length(0, 200, usual=(0, 30))] = 0.0
    """How much of the picture neighbouring tiles both carry."""

    def exclusions(self) -> Exclusions:
        window = min(parsing.paper_size(self.size)) - 2 * self.border
        if window < 1 and isinstance(self.size, parsing.BareSize) and self.size.may_be_inches:
            yield ("size",), self.size.too_small
        elif window < 1:
            yield ("border",), "this leaves no room for the picture. Make it narrower."
        if self.overlap > window / 2:
            yield ("overlap",), "this is over half of a tile's picture. Make it less."


class Output(Section):
    """The files to write."""

    shorthand = "formats"
    rivals = (("tile", "gang"),)

    formats: Annotated[tuple[str, ...], values.choice(FORMATS).listed(8)] = ("svg",)
    """The formats to write into a folder. A file named by -o has its own extension's format."""
    name: Annotated[str | None, TEXT] = None
    """A template for file names, such as "{name}-{seed:03}". It takes {name}, {index},
    {count}, any dotted key, the last word of a swept key, and the columns of a sweep's rows."""
    split: Annotated[bool, BOOLEAN] = False
    """Also write a file for each pen, on the same page and in the same coordinates."""
    merge_pens: Annotated[bool, BOOLEAN] = False
    """Make one layer of all that share a pen, routed together."""
    registration: Annotated[bool, BOOLEAN] = False
    """Draw a cross in each corner of the margin, the same in every pen's file."""
    pause: Annotated[bool, BOOLEAN] = False
    """Make an AxiDraw pause before each change of pen."""
    tile: Tile | None = None
    """Cut a poster into pages for a small plotter."""
    gang: Annotated[str | None, PAPER] = None
    """Lay a batch's sheets on this larger paper, as many as fit, with cut marks. A sheet on its
    own is repeated."""
    png: Png = Field(default_factory=Png)
    """The PNG preview."""
    hpgl: Hpgl = Field(default_factory=Hpgl)
    """HPGL, for vintage plotters."""
    gcode: Gcode = Field(default_factory=Gcode)
    """G-code."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        if not self.formats:
            raise conflict("the list is empty. Name a format, such as svg.", "formats")
        if self.tile and self.gang:
            raise conflict("tile cuts a sheet up, and gang puts sheets together. Keep one.", "gang")
        return self


def format_of(path: Path) -> str:
    """The format that a file's extension names."""
    extension = path.suffix.lower().removeprefix(".")
    if not extension and (path.is_char_device() or path.is_fifo()):
        return "svg"
    if extension not in EXTENSIONS:
        known = ", ".join(f".{name}" for name in FORMATS)
        raise InputError(f"cannot tell a format from the name {path}. End it in one of: {known}.")
    return EXTENSIONS[extension]
