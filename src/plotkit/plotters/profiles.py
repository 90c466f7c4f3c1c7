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
    #: The limit on how fast travel's acceleration changes, if there is one.
    travel_jerk: float = 0.0
    #: The driver turns a portrait page to lie along the bed.
    turns_page: bool = True
    #: Home is at the page's bottom left corner, as in G-code, rather than its top left.
    home_at_bottom: bool = False


_AXIDRAW = Profile("", 0, 0, 50.2, 762, 150.6, 1143, 0.276, 0.0508, 0.153, time_slice=0.025)
# Accelerations, jerk and cornering are fitted: see docs/performance.md.
_NEXTDRAW = Profile("", 0, 0, 55.25, 1600, 165.75, 2900, 0.092, 0.002, 0.153, travel_jerk=200_000)

_BEDS = [
    (_AXIDRAW, "axidraw-v3", 300, 218),
    (_AXIDRAW, "axidraw-se-a4", 300, 218),
    (_AXIDRAW, "axidraw-v3-a3", 430, 297),
    (_AXIDRAW, "axidraw-se-a3", 430, 297),
    (_AXIDRAW, "axidraw-se-a2", 594, 432),
    (_AXIDRAW, "axidraw-se-a1", 864, 594),
    (_AXIDRAW, "axidraw-minikit", 160, 101.6),
    (_NEXTDRAW, "nextdraw-8511", 300, 218),
    (_NEXTDRAW, "nextdraw-1117", 430, 297),
    (_NEXTDRAW, "nextdraw-2234", 864, 594),
]
PROFILES = {
    profile.name: profile
    for profile in (
        *(replace(make, name=name, bed_width=w, bed_height=h) for make, name, w, h in _BEDS),
        Profile("saxi", 300, 218, 50, 200, 200, 400, 0.24, 0.127, turns_page=False),
        # GRBL machines are home-made and all differ. These are modest values to override.
        Profile(
            "grbl", 300, 300, 40, 500, 80, 500, 0.3, 0.01, turns_page=False, home_at_bottom=True
        ),
    )
}
DEFAULT = "axidraw-v3"
