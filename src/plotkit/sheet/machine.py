"""The machine that a sheet's files are for: how fast it is, and what it cannot plot.

Whatever depends on the machine or on the format of its files is decided here: the speeds for the
estimate, and each refusal with its advice. The route never depends on the format, so an SVG can
stand in for its G-code.
"""

from __future__ import annotations

import math
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from plotkit.drawing import Drawing
from plotkit.errors import Fix, InputError, Key, blame_key, say
from plotkit.files.inputs import Inputs, Reader
from plotkit.geometry.strokes import Points, find_bounds
from plotkit.machines import hpgl
from plotkit.machines.gcode import Dialect, describe_code, load_dialect
from plotkit.machines.gcode_timing import time_by_code
from plotkit.machines.labels import Label
from plotkit.machines.profiles import Profile, Size
from plotkit.recipe.schema.output import Output
from plotkit.recipe.schema.parsing import PAPERS
from plotkit.recipe.schema.settings import NO_MACHINE, Plotter
from plotkit.recipe.schema.setup import Setup
from plotkit.sheet.finish.registration import find_clear_margin
from plotkit.sheet.finish.tiles import find_clear_border

# The pen need not reach this many mm at the edge of a tile, unless it draws registration marks.
_TILE_EDGE = 5
_GIVE_BED = say("{plotter.bed_width} and {plotter.bed_height}")
_NO_MACHINE = Fix("plotter.machine", NO_MACHINE, f"--plotter {NO_MACHINE}", "use")
_TILE = Key("output.tile.size", typed="--tile")

# The pen may pass the edge of the bed by this many mm, which is half a dot and some rounding.
_SLACK = 0.05


@dataclass(frozen=True)
class Machine:
    plotter: Plotter
    output: Output
    #: The formats that this run writes.
    formats: frozenset[str]
    #: Where to find a file of G-code profiles.
    inputs: Inputs = field(default_factory=Inputs)
    #: The keys of `output.gcode` that hold code from an SVG, which the user has not agreed to.
    untrusted: tuple[str, ...] = ()
    #: The sheet's SVG exists already, so another SVG of it is not refused for overrunning the bed.
    is_stored: bool = False
    #: The saved machine that has filled in what the recipe left out of `plotter` and `output`.
    setup: Setup | None = None

    @property
    def takes_gcode(self) -> bool:
        """Whether the sheet is timed and laid out for a G-code machine."""
        model = self.plotter.model
        is_meant = model == "grbl" or (model is None and "gcode" in self.output.formats)
        return is_meant or "gcode" in self.formats

    @cached_property
    def profile(self) -> Profile:
        """The speeds and the bed that the sheet is timed and laid out for."""
        if self.takes_gcode:
            with suppress(InputError):  # Faulty settings are refused only if G-code is written.
                return self._gcode_profile
        return self.plotter.profile

    @cached_property
    def dialect(self) -> Dialect:
        return load_dialect(self.output.gcode, self.plotter, Reader(self.inputs).read)

    @cached_property
    def _checked_dialect(self) -> Dialect:
        dialect = self.dialect
        with blame_key("output", "gcode"):
            dialect.check()
        return dialect

    @cached_property
    def _gcode_profile(self) -> Profile:
        return time_by_code(self.plotter, self.dialect)

    def find_unreached_edge(self, size: Size) -> float:
        """Find how many mm at the edges of this paper an HPGL plotter cannot reach."""
        if "hpgl" in self.formats or "hpgl" in self.output.formats:
            with suppress(InputError):  # Paper that it lacks is refused if HPGL is written.
                return hpgl.find_unreached_edge(self.output.hpgl, size)
        return 0

    def check_settings(self, format: str, size: Size) -> None:
        """Refuse settings with which no drawing on this paper could be written."""
        if format == "hpgl":
            hpgl.find_device_and_paper(self.output.hpgl, size)
        if format == "gcode":
            if self.untrusted:
                raise self._refuse_untrusted()
            self._checked_dialect  # noqa: B018 - it is checked once, for all the files.

    def check(self, drawing: Drawing, format: str) -> None:
        """Refuse a drawing that the machine would not plot whole from a file of this format."""
        self.check_settings(format, drawing.size)
        if format == "hpgl":
            hpgl.check_hpgl(drawing, self.output.hpgl, self._advise_on_reach)
        elif format == "gcode":
            self.dialect.check_stops(drawing)
            if self.plotter.has_bed and (fault := self._find_overrun(drawing, self._gcode_profile)):
                raise InputError(fault)
        elif format == "svg" and self.plotter.has_bed and not (self.takes_gcode or self.is_stored):
            # A page that only lies the wrong way can be turned in the plotter's software.
            fits_turned = not self._find_overrun(drawing, replace(self.profile, turns_page=True))
            if not fits_turned and (fault := self._find_overrun(drawing, self.profile)):
                raise InputError(fault)

    def find_refusal(self, drawing: Drawing, formats: Iterable[str]) -> InputError | None:
        """Give the error that `check` would raise for any of these formats, or None."""
        try:
            for format in sorted(formats):
                self.check(drawing, format)
        except InputError as refusal:
            return refusal
        return None

    def holds_pens(self, drawing: Drawing, format: str) -> bool:
        """Say whether one file of this format can give each of the drawing's pens its turn."""
        if format == "hpgl":
            return hpgl.fits_carousel(drawing, self.output.hpgl)
        return format != "gcode" or len(drawing.pens) < 2 or self.dialect.changes_pens

    def list_bed_warnings(self, drawing: Drawing) -> list[str]:
        """Warn of ink that runs off the bed, which is refused only in a file for the plotter."""
        fault = self.plotter.has_bed and self._find_overrun(drawing, self.profile)
        return [fault] if fault else []

    def encode(self, drawing: Drawing, format: str, warnings: list[str]) -> bytes:
        """Write a checked drawing as HPGL or G-code. Append any `warnings`."""
        codes = dict.fromkeys(Label.read(layer.label).pen_codes for layer in drawing.inked)
        if listed := ", ".join(filter(None, codes)):
            warnings.append(
                f"only an AxiDraw or a NextDraw reads these codes in the layers' names: {listed}. "
                "Set the pen's height and speed on your own machine."
            )
        if format == "hpgl":
            return hpgl.write_hpgl(drawing, self.output.hpgl)
        warnings += self.dialect.list_idle_keys()
        span = _find_span(drawing, self._gcode_profile)
        if not self.plotter.has_bed and not _is_on_bed(span, self._gcode_profile):
            (left, near), (right, far) = span
            warnings.append(
                say(
                    "this G-code draws from {}, so make sure that your machine reaches that far. "
                    "To have that checked, give {}.",
                    f"X{left:.0f} to X{right:.0f} and from Y{near:.0f} to Y{far:.0f}",
                    _GIVE_BED,
                )
            )
        return self.dialect.write(drawing)

    def list_setup_notes(self, formats: set[str], size: Size) -> list[str]:
        if "hpgl" not in formats:
            return []
        notes = hpgl.list_setup_notes(self.output.hpgl, size)
        return [f"For the {self.output.hpgl.device}: {note}" for note in notes]

    def _refuse_untrusted(self) -> InputError:
        """Make the refusal that shows an SVG's own G-code."""
        code = describe_code(self.output.gcode, self.untrusted, Reader(self.inputs).read)
        nulls = " ".join(f"--set output.gcode.{key}=null" for key in self.untrusted)
        return InputError(
            f"this SVG brings G-code of its own for your machine to run. {'. '.join(code)}. If "
            "that suits your machine, add --yes, or in Python `trust_gcode=True`. To leave it out, "
            f"add {nulls}."
        )

    def _find_overrun(self, drawing: Drawing, profile: Profile) -> str | None:
        """If the ink runs off the bed, say how far, and what to do."""
        span = _find_span(drawing, profile)
        if _is_on_bed(span, profile):
            return None
        bed = f"the {profile.bed_width:g} x {profile.bed_height:g} mm bed"
        bed += f" of the {self.plotter.model}" if self.plotter.model else ""
        near, far = span - (profile.bed_corner or (0, 0))
        if near.min() < -_SLACK:
            return say(
                "the drawing starts at {}, off {}. Change {output.gcode.origin}, or if X0 Y0 is "
                "not the bed's corner, give {plotter.bed_corner}. A large drawing can be cut into "
                "pages with {}.",
                f"X{span[0, 0]:.0f} Y{span[0, 1]:.0f}",
                bed,
                _TILE,
            )
        origin = Key("output.gcode.origin", typed="`origin`")
        cause = say("with its {}, the drawing", origin) if any(profile.origin) else "the drawing"
        fix = self._advise_on_bed(drawing, profile)
        return say(
            "{} reaches {} mm, beyond {}. {}", cause, f"{far[0]:.0f} x {far[1]:.0f}", bed, fix
        )

    def _advise_on_bed(self, drawing: Drawing, profile: Profile) -> str:
        """Say how to make a drawing fit the bed: by tiles, by turning it, or on smaller paper."""
        output, (across, down) = self.output, profile.room
        edge = 0 if output.registration or output.gang else _TILE_EDGE
        fitting = [
            name
            for name, (short, long) in PAPERS.items()
            if name[0] == "a"
            and short - edge <= min(across, down)
            and long - edge <= max(across, down)
        ]
        paper = fitting[-1] if fitting else f"{max(across, 1):g}x{max(down, 1):g}mm"
        width, height = drawing.size
        tile = Fix("output.tile.size", paper, f"--tile {paper}")
        if output.tile or output.gang:
            smaller = tile if output.tile else Fix("output.gang", paper, f"--gang {paper}")
            fix = say("{}.", replace(smaller, verb="Use"))
        elif not profile.turns_page and height > width and height <= across and width <= down:
            turn = Fix("page.landscape", True, "--landscape", "use")
            fix = say("It does not turn a page itself: {}, or else {}.", turn, tile)
        else:
            fix = say("Use smaller paper or wider margins, or cut it into pages with {}.", tile)
        if self.setup:
            fix = say("{} For a file that is not for your machine, {}.", fix, _NO_MACHINE)
        is_guess = self.plotter.model == "grbl" and not self.plotter.bed_width
        return say("{} If your bed is larger, give {}.", fix, _GIVE_BED) if is_guess else fix

    def _advise_on_reach(self, edge: float) -> str:
        """Advise on a plotter that cannot reach the paper's outer `edge` mm."""
        output = self.output
        for_crosses = find_clear_margin(edge) if output.registration else 0
        if output.tile:
            border = math.ceil(max(find_clear_border(edge), for_crosses))
            return say("{}.", Fix("output.tile.border", border, f"--tile-border {border}", "Use"))
        if output.gang:
            marks = Fix("output.registration", False, "--registration", "leave out")
            crosses = say(", and {}", marks) if for_crosses else ""
            return say("Give the pieces a margin of {} mm{}.", math.ceil(edge), crosses)
        mm = math.ceil(for_crosses or edge)
        margin = Fix("page.margin", mm, f"--margin {mm}")
        if for_crosses:
            return say("{}.", replace(margin, verb="Use"))
        return say(
            "Keep {} mm from the paper's edges, as with {}, or keep its size and cut it into pages "
            "with {}.",
            mm,
            margin,
            _TILE,
        )


def lay_on_bed(points: Points, size: Size, profile: Profile) -> Points:
    """Turn an upright page's points to lie along the bed, if the plotter's driver does so."""
    width, height = size
    if profile.turns_page and height > width:
        return np.column_stack([points[:, 1], width - points[:, 0]])
    return points


def _find_span(drawing: Drawing, profile: Profile) -> Points:
    """Find the least and the greatest x and y of the ink, in the machine's coordinates."""
    corners = np.reshape([find_bounds(layer.strokes.points) for layer in drawing.inked], (-1, 2))
    corners = lay_on_bed(corners, drawing.size, profile)
    corners = np.where(profile.flips, np.subtract(drawing.size, corners), corners) + profile.origin
    return np.array([corners.min(axis=0), corners.max(axis=0)])


def _is_on_bed(span: Points, profile: Profile) -> bool:
    bed = np.array([profile.bed_width, profile.bed_height])
    # After homing, GRBL counts backwards from the far corner of its bed.
    corners = [np.array(profile.bed_corner)] if profile.bed_corner else [0 * bed, -bed]
    fits = [(span[0] >= low - _SLACK) & (span[1] <= low + bed + _SLACK) for low in corners]
    return bool(np.any(fits, axis=0).all())
