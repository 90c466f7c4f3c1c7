"""What each plotter can do at its software's default settings. Units are mm and seconds."""

from dataclasses import dataclass, replace


@dataclass(frozen=True)
class Profile:
    name: str
    bed_width: float
    bed_height: float
    draw_speed: float
    draw_acceleration: float
    travel_speed: float
    travel_acceleration: float
    #: Raising the pen and lowering it again.
    lift_time: float
    #: How far inside a corner the planner imagines an arc to pass; more is faster.
    cornering: float
    #: The driver keeps the pen down across a gap this small.
    join_gap: float = 0.0
    #: The planner's time step, if it is coarse enough to matter.
    time_slice: float = 0.0
    #: The driver halves a curve until its control points are this close to the chord.
    chord: float = 0.0508
    #: The driver drops a vertex that is this close to a straight line.
    straight: float = 0.005
    #: Limits on how fast acceleration changes. They take the place of those on acceleration.
    draw_jerk: float = 0.0
    travel_jerk: float = 0.0
    #: The letters of the codes that the driver knows in a label. It stops reading at any other.
    label_codes: str = "hsd"
    #: What a label's +S100 would draw at. Without it, that code changes nothing.
    full_speed: float = 0.0
    #: The driver turns a portrait page to lie along the bed.
    turns_page: bool = True
    #: It follows one program, which goes home only to stop, and not after every layer.
    reads_gcode: bool = False
    #: Its limits hold for each motor, as GRBL's do, so a diagonal move may exceed them. This goes
    #: for the acceleration in drawing, and for travel at full speed.
    draws_by_axis: bool = False
    travels_by_axis: bool = False
    #: The waits at the start and the end of a file.
    fixed_time: float = 0.0
    #: Whether its x runs to the left of the page, and its y up the page.
    flips: tuple[bool, bool] = (False, False)
    #: Where the paper's corner lies, and the bed's, in the machine's coordinates.
    origin: tuple[float, ...] = (0.0, 0.0)
    bed_corner: tuple[float, ...] | None = None

    @property
    def room(self) -> tuple[float, float]:
        """How far the pen can reach from the paper's corner."""
        x, y = (max(a - b, 0) for a, b in zip(self.origin, self.bed_corner or (0, 0), strict=True))
        return self.bed_width - x, self.bed_height - y

    def find_home(self, size: tuple[float, float]) -> tuple[float, ...]:
        """Find the machine's X0 Y0 on a page of this size."""
        axes = zip(size, self.origin, self.flips, strict=True)
        return tuple(side + shift if flips else -shift for side, shift, flips in axes)


_AXIDRAW = Profile(
    "", 0, 0, 50.2, 762, 150.6, 1143, 0.276, 0.0508, 0.153, time_slice=0.025, full_speed=200.8
)
# Its accelerations and cornering count only once a recipe gives one of them.
_NEXTDRAW = Profile(
    "", 0, 0, 55.23, 1600, 165.7, 2900, 0.092, 0.002, 0.153, chord=0.0169, straight=0.0169
)


def _nextdraw(draw_jerk: float, travel_jerk: float) -> Profile:
    """From the driver's limits in in/s³, at its usual 75% acceleration, which counts cubed."""
    scale = 25.4 * 0.75**3
    jerks = replace(_NEXTDRAW, draw_jerk=draw_jerk * scale, travel_jerk=travel_jerk * scale)
    return replace(jerks, full_speed=220.9, label_codes="hsdmg")


_BEDS = [
    (_AXIDRAW, "axidraw-v3", 300, 218),
    (_AXIDRAW, "axidraw-se-a4", 300, 218),
    (_AXIDRAW, "axidraw-v3-a3", 430, 297),
    (_AXIDRAW, "axidraw-se-a3", 430, 297),
    (_AXIDRAW, "axidraw-se-a2", 594, 432),
    (_AXIDRAW, "axidraw-se-a1", 864, 594),
    (_AXIDRAW, "axidraw-minikit", 160, 101.6),
    (_nextdraw(20_000, 19_000), "nextdraw-8511", 300, 218),
    (_nextdraw(18_000, 17_000), "nextdraw-1117", 430, 297),
    (_nextdraw(12_000, 13_000), "nextdraw-2234", 864, 594),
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
