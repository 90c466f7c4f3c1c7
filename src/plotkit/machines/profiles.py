"""What each plotter can do at its software's default settings. Units are mm and seconds."""

from dataclasses import dataclass, replace

#: A width and a height.
Size = tuple[float, float]


@dataclass(frozen=True)
class Profile:
    """A plotter, together with the driver that runs it."""

    name: str
    bed_width: float
    bed_height: float
    draw_speed: float
    draw_acceleration: float
    travel_speed: float
    travel_acceleration: float
    #: The time to raise the pen and lower it again.
    lift_time: float
    #: The planner takes a corner at the speed of an arc that passes this far inside it.
    cornering: float
    #: The driver keeps the pen down across a gap this small.
    join_gap: float = 0.0
    #: The planner's time step, if it is coarse enough to matter.
    time_slice: float = 0.0
    #: The driver halves a curve until its control points are this close to the chord.
    chord: float = 0.0508
    #: The driver drops a vertex that is this close to a straight line.
    straight: float = 0.005
    #: These limit how fast acceleration changes. If given, they replace the limits on acceleration.
    draw_jerk: float = 0.0
    travel_jerk: float = 0.0
    #: The letters of the codes that the driver knows in a label. It stops reading at any other.
    label_codes: str = "hsd"
    #: The speed that +S100 in a label asks for. If this is 0, the driver ignores +S.
    full_speed: float = 0.0
    #: The driver turns a portrait page to lie along the bed.
    turns_page: bool = True
    #: The machine runs one program, and goes home only for a pause or a delay, not for each layer.
    reads_gcode: bool = False
    #: The limits hold for each motor, as GRBL's do, so a diagonal move may exceed them. The first
    #: is about the acceleration in drawing, and the second about the speed of travel.
    draws_by_axis: bool = False
    travels_by_axis: bool = False
    #: The time spent waiting at the start and the end of a file.
    fixed_time: float = 0.0
    #: Whether its x runs to the left of the page, and its y up the page.
    flips: tuple[bool, bool] = (False, False)
    #: Where the paper's corner lies, and the bed's, in the machine's coordinates.
    origin: tuple[float, ...] = (0.0, 0.0)
    bed_corner: tuple[float, ...] | None = None

    @property
    def room(self) -> Size:
        """The width and height that the pen can reach, from the paper's corner."""
        x, y = (max(a - b, 0) for a, b in zip(self.origin, self.bed_corner or (0, 0), strict=True))
        return self.bed_width - x, self.bed_height - y

    def find_home(self, size: Size) -> tuple[float, ...]:
        """Find the machine's X0 Y0 on a page of this size."""
        axes = zip(size, self.origin, self.flips, strict=True)
        return tuple(side + shift if flips else -shift for side, shift, flips in axes)


_AXIDRAW = Profile(
    name="",
    bed_width=0,
    bed_height=0,
    draw_speed=50.2,
    draw_acceleration=762,
    travel_speed=150.6,
    travel_acceleration=1143,
    lift_time=0.276,
    cornering=0.0508,
    join_gap=0.153,
    time_slice=0.025,
    full_speed=200.8,
)
# NextDraw plans by jerk. These accelerations and this cornering are used only if a recipe gives
# one of the three.
_NEXTDRAW = Profile(
    name="",
    bed_width=0,
    bed_height=0,
    draw_speed=55.23,
    draw_acceleration=1600,
    travel_speed=165.7,
    travel_acceleration=2900,
    lift_time=0.092,
    cornering=0.002,
    join_gap=0.153,
    chord=0.0169,
    straight=0.0169,
    label_codes="hsdmg",
    full_speed=220.9,
)


def _make_nextdraw(draw_jerk: float, travel_jerk: float) -> Profile:
    """Make a NextDraw's profile from its driver's limits on jerk, which are in in/s³.

    The driver usually runs at 75% acceleration, and scales the jerk by the cube of that.
    """
    scale = 25.4 * 0.75**3
    return replace(_NEXTDRAW, draw_jerk=draw_jerk * scale, travel_jerk=travel_jerk * scale)


_BEDS = [
    (_AXIDRAW, "axidraw-v3", 300, 218),
    (_AXIDRAW, "axidraw-se-a4", 300, 218),
    (_AXIDRAW, "axidraw-v3-a3", 430, 297),
    (_AXIDRAW, "axidraw-se-a3", 430, 297),
    (_AXIDRAW, "axidraw-se-a2", 594, 432),
    (_AXIDRAW, "axidraw-se-a1", 864, 594),
    (_AXIDRAW, "axidraw-minikit", 160, 101.6),
    (_make_nextdraw(20_000, 19_000), "nextdraw-8511", 300, 218),
    (_make_nextdraw(18_000, 17_000), "nextdraw-1117", 430, 297),
    (_make_nextdraw(12_000, 13_000), "nextdraw-2234", 864, 594),
]
PROFILES = {
    profile.name: profile
    for profile in (
        *(replace(make, name=name, bed_width=w, bed_height=h) for make, name, w, h in _BEDS),
        Profile("saxi", 300, 218, 50, 200, 200, 400, 0.24, 0.127, label_codes="", turns_page=False),
        # GRBL machines are home-made and all differ. These are modest values to override.
        Profile("grbl", 300, 300, 40, 500, 80, 500, 0.3, 0.01, turns_page=False),
    )
}
DEFAULT = "axidraw-v3"
