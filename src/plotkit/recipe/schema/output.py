"""The keys of `output`: which files to write, and how."""

import re
from pathlib import Path
from typing import Annotated, Any, Self

from pydantic import Field, model_validator

from plotkit.errors import InputError, quote, say
from plotkit.recipe.schema import parsing, values
from plotkit.recipe.schema.section import Exclusions, Section, make_conflict
from plotkit.recipe.schema.values import BOOLEAN, NAME, PAPER, PATH, TEXT

FORMATS = ("svg", "png", "hpgl", "gcode")
#: The format that each file extension stands for.
EXTENSIONS = {name: name for name in FORMATS}
EXTENSIONS |= {"plt": "hpgl", "hpg": "hpgl", "nc": "gcode", "ngc": "gcode", "gc": "gcode"}
#: The keys of `Gcode` whose values become commands for a machine, as they stand.
CODE_KEYS = ("start", "end", "config")


_FEED = values.number(1, 100_000)
POSITION = values.row((2,), "[x, y]", values.length(-10_000, 10_000))


def _read_machine_code(value: Any) -> str:
    """Read G-code, with one command to a line. A typed \\n breaks a line, in any quotes."""
    typed = re.split(r"[\r\n]|\\n", TEXT.parse(value).replace("\t", " "))
    lines = [line.strip() for line in typed if line.strip()]
    for line in lines:
        # GRBL acts at once on other bytes, even inside a comment.
        if not (line.isascii() and line.isprintable()):
            raise InputError(
                f"{quote(line)} has a character that G-code cannot hold. Retype it in plain "
                "ASCII, with no accents or curly quotes."
            )
    return "\n".join(lines)


_CODE = values.Value("text", _read_machine_code).listed(200)


class Png(Section):
    """The PNG preview."""

    dpi: Annotated[float, values.number(10, 2400, usual=(72, 600))] = 200.0
    """The preview's pixels per inch, up to 50 megapixels in all."""
    travel: Annotated[bool, BOOLEAN] = False
    """In the PNG preview, also show where the pen moves while it is lifted."""


class Hpgl(Section):
    """HPGL, for vintage plotters."""

    shorthand = "device"

    device: Annotated[str, NAME] = "hp7475a"
    """For an HPGL file: the plotter's model, as vpype names it. You can add your own in
    ~/.vpype.toml."""
    velocity: Annotated[int | None, values.integer(1, 200)] = None
    """The pen's speed in cm/s; the device's own unless given."""


class Gcode(Section):
    """G-code."""

    shorthand = "profile"

    profile: Annotated[str, NAME] = "grbl-servo"
    """For a G-code file: the kind of machine. Use grbl-servo or marlin if a servo lifts the pen,
    z-axis (GRBL) or marlin-z if a motor does, or a vpype-gcode profile of your own."""
    config: Annotated[str | None, PATH] = None
    """A TOML file with your own [gwrite.NAME] profiles. Those in ~/.vpype.toml work without it."""
    feed: Annotated[float, _FEED] = 2400.0
    """The drawing speed in mm/min."""
    servo: Annotated[int, values.integer(0, 100_000)] = 1000
    """The servo setting that lowers the pen: the number after S in the G-code. For marlin it is an
    angle, 30 unless given."""
    servo_up: Annotated[int | None, values.integer(0, 100_000)] = None
    """The servo setting that lifts the pen. Unless given, grbl-servo lifts it with M5, and marlin
    with the angle 90."""
    dwell: Annotated[float, values.number(0, 10)] = 0.15
    """For grbl-servo and marlin: the seconds to wait each time the pen is raised or lowered."""
    z_up: Annotated[float, values.length(-200, 200)] = 3.0
    """For z-axis and marlin-z: the height of the lifted pen."""
    z_down: Annotated[float, values.length(-200, 200)] = 0.0
    """For z-axis and marlin-z: the height for drawing."""
    z_feed: Annotated[float, _FEED] = 1000.0
    """For z-axis and marlin-z: the speed of lowering the pen, in mm/min."""
    origin: Annotated[tuple[float, ...] | None, POSITION] = None
    """Where the paper's bottom left corner lies on the machine, as [x, y]; [0, 0] unless given."""
    start: Annotated[tuple[str, ...] | None, _CODE] = None
    """Your own code to run before the drawing, such as $H to home GRBL or G28 to home Marlin. For
    several lines, give a list."""
    end: Annotated[tuple[str, ...] | None, _CODE] = None
    """Your own code to run last, once the pen is up and back at X0 Y0: such as G0 Y200 to bring the
    paper out, or on Marlin M84 to release the motors."""


class Tile(Section):
    """Pages that a sheet too large for the plotter is cut into."""

    shorthand = "size"

    size: Annotated[str, PAPER]
    """Cut a poster into tiles: the fewest pages of this paper, with a plan for putting them
    together."""
    border: Annotated[float, values.length(0, 200, usual=(0, 30))] = 10.0
    """The blank edge round each tile, which holds its alignment marks and its label."""
    overlap: Annotated[float, values.length(0, 200, usual=(0, 30))] = 0.0
    """How wide a strip of the picture is repeated on neighbouring tiles."""

    def find_exclusions(self) -> Exclusions:
        window = min(parsing.measure_paper(self.size)) - 2 * self.border
        if window < 1 and isinstance(self.size, parsing.BareSize) and self.size.may_be_inches:
            yield ("size",), self.size.too_small
        elif window < 1:
            yield (
                ("border",),
                "this border leaves no room on a tile for the picture. Make it narrower.",
            )
        if self.overlap > window / 2:
            yield ("overlap",), "the overlap is over half of a tile's picture. Make it smaller."


class Output(Section):
    """The files to write."""

    shorthand = "formats"
    rivals = (("tile", "gang"),)

    formats: Annotated[tuple[str, ...], values.choice(FORMATS).listed(8)] = ("svg",)
    """The kinds of file to write into a folder. If -o names a file, its ending decides instead."""
    name: Annotated[str | None, TEXT] = None
    """A pattern for file names, such as "{name}-{seed:03}". Braces are filled in: {name} is the
    recipe's name, {index} the sheet's number and {count} how many there are. Any key works too,
    such as {page.size}, as do the last word of a key under `sweep` and the columns of its
    `rows`."""
    split: Annotated[bool, BOOLEAN] = False
    """Also write a file for each pen. They line up when plotted on the same paper."""
    merge_pens: Annotated[bool, BOOLEAN] = False
    """Put all that one pen draws into one layer, so that each pen is loaded once."""
    registration: Annotated[bool, BOOLEAN] = False
    """Draw a cross in each corner of the margin with every pen, to check that they line up."""
    pause: Annotated[bool, BOOLEAN] = False
    """Make an AxiDraw pause before each change of pen."""
    tile: Tile | None = None
    """Cut a poster into pages for a small plotter."""
    gang: Annotated[str | None, PAPER] = None
    """Fit as many sheets as possible on this larger paper, with marks for cutting them apart, as
    for cards. A single sheet is repeated."""
    png: Png = Field(default_factory=Png)
    """The PNG preview."""
    hpgl: Hpgl = Field(default_factory=Hpgl)
    """HPGL, for vintage plotters."""
    gcode: Gcode = Field(default_factory=Gcode)
    """G-code."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        if not self.formats:
            raise make_conflict("the list is empty. Name a format, such as svg.", "formats")
        if self.tile and self.gang:
            raise make_conflict(
                say(
                    "{tile} cuts a sheet into pages, and {gang} puts several sheets on one. "
                    "Keep one."
                ),
                "gang",
            )
        return self


def find_format(path: Path) -> str:
    """Return the format that a file's extension names. A device or a pipe gets SVG."""
    extension = path.suffix.lower().removeprefix(".")
    if not extension and (path.is_char_device() or path.is_fifo()):
        return "svg"
    if extension not in EXTENSIONS:
        known = ", ".join(f".{name}" for name in FORMATS)
        raise InputError(f"cannot tell a format from the name {path}. End it in one of: {known}.")
    return EXTENSIONS[extension]
