"""How fast a G-code machine draws, travels and lifts its pen.

These are read from the code that the profile's own templates write, so the estimate holds for a
user's profile as it does for ours.
"""

import math
from dataclasses import dataclass, field, replace

import numpy as np

from plotkit.machines import ramps
from plotkit.machines.gcode import Dialect
from plotkit.machines.gcode_setup import read_words
from plotkit.machines.profiles import Profile
from plotkit.recipe.schema.settings import Plotter

# No pen takes longer than this many seconds to lift, so a larger number counts milliseconds.
_LONGEST_DWELL = 10
_SINE_OF_HALF_A_RIGHT_ANGLE = math.sqrt(0.5)
# Each of these commands sets a mode, which holds until another command sets it.
_MODES = {"G0": "motion", "G1": "motion", "G17": "plane", "G20": "unit", "G21": "unit"}
_MODES |= {"G90": "distance", "G91": "distance"}


def time_by_code(plotter: Plotter, dialect: Dialect) -> Profile:
    """Give a plotter the speeds and waits of this dialect, and the place of its paper."""
    machine = replace(plotter.gcode_profile, travel_speed=dialect.values["travel_feed"] / 60)
    state = _MachineState(machine, dialect.templates.get("firmware"))
    fixed_time = state.follow(dialect.fill_templates("document_start", "layer_start"))
    # The first stroke may start from another height than the rest, so the second is timed.
    for _ in range(2):
        lift_time = state.follow(dialect.fill_templates("line_start", "segment_first"))
        travel_speed, travels_rapidly = state.speed, state.went_rapidly
        lift_time += state.follow(dialect.fill_templates("segment"))
        draw_speed = state.speed
        lift_time += state.follow(dialect.fill_templates("line_end", "line_join"))
    fixed_time += state.follow(dialect.fill_templates("layer_end", "document_end"))
    return replace(
        machine,
        name=f"{dialect.settings.profile} machine",
        draw_speed=min(draw_speed or machine.draw_speed, plotter.draw_speed or math.inf),
        travel_speed=travel_speed or machine.travel_speed,
        lift_time=lift_time or plotter.lift_time or 0,
        draws_by_axis=state.firmware != "marlin",
        travels_by_axis=travels_rapidly,
        fixed_time=fixed_time,
        flips=dialect.flips,
        origin=dialect.origin,
    )


@dataclass
class _MachineState:
    """The state of a machine that is following G-code."""

    machine: Profile
    firmware: object
    modes: dict[str, str] = field(default_factory=dict)
    #: The feed rate, in mm/s.
    feed: float | None = None
    height: float = 0.0
    #: The speed of the last move across the paper, in mm/s. It is None if the code set none.
    speed: float | None = None
    went_rapidly: bool = False

    def follow(self, code: str) -> float:
        """Follow some code. Give the seconds spent waiting, or moving the pen up and down."""
        return sum(self._follow_line(*read_words(line)) for line in code.splitlines())

    def _follow_line(self, commands: list[str], values: dict[str, float]) -> float:
        for command in commands:
            if command in _MODES:
                self.modes[_MODES[command]] = command
        unit = 25.4 if self.modes.get("unit") == "G20" else 1
        if values.get("F", 0) > 0:
            self.feed = values["F"] * unit / 60
        if "G4" in commands:
            return self._read_dwell(values)
        if "G92" in commands and "Z" in values:
            self.height = values["Z"] * unit
        if any(command[0] == "G" and command not in _MODES for command in commands):
            return 0  # After such a command, X, Y and Z do not mean a plain move.
        # Marlin's G0 goes at the feed, as G1 does.
        is_rapid = self.modes.get("motion", "G0") == "G0" and self.firmware != "marlin"
        speed = self.machine.travel_speed if is_rapid else self.feed
        if values.keys() & set("XY"):
            self.speed, self.went_rapidly = speed, is_rapid
        elif "Z" in values:
            rise = values["Z"] * unit - (0 if self.modes.get("distance") == "G91" else self.height)
            self.height += rise
            return self._time_rise(abs(rise), speed or self.machine.travel_speed)
        return 0

    def _read_dwell(self, values: dict[str, float]) -> float:
        wait = max(values.get("P", 0), 0)
        is_in_ms = self.firmware == "marlin" or (not self.firmware and wait > _LONGEST_DWELL)
        return wait / 1000 + values.get("S", 0) if is_in_ms else wait or values.get("S", 0)

    def _time_rise(self, distance: float, speed: float) -> float:
        """Time a move along Z. The machine turns into and out of it without quite stopping."""
        if not distance:
            return 0
        rate, sine = self.machine.travel_acceleration, _SINE_OF_HALF_A_RIGHT_ANGLE
        corner = min(math.sqrt(rate * self.machine.cornering * sine / (1 - sine)), speed)
        ends = np.array([corner])
        seconds = ramps.time_moves(np.array([distance]), ends, ends, speed, rate)[0]
        return max(float(seconds) - 1.5 * corner / rate, distance / speed)
