"""Plotting on GRBL, grblHAL or FluidNC, with the same G-code that a file would hold.

A line that is accepted is not yet drawn, so progress goes by the position that the machine reports:
the pen is taken to be on the earliest move that passes through it.
"""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace

import numpy as np

from plotkit.drawing import Drawing, Layer
from plotkit.errors import InputError, PlotkitError
from plotkit.geometry.cutting import project_onto_segments
from plotkit.geometry.strokes import Strokes, find_bounds, norm
from plotkit.machines.gcode_setup import read_words, sets_zero
from plotkit.machines.grbl import Link, list_ports, split_code
from plotkit.recipe.schema.output import Gcode
from plotkit.sheet.machine import Machine
from plotkit.sheet.plotting import record
from plotkit.sheet.plotting.dialogue import Dialogue

_PLACE = re.compile(r"X\s*([-+\d.]+)\s*Y\s*([-+\d.]+)")
_HOMING = re.compile(r"(?im)^ *\$H.*$")
# The keys with which a wrong value could harm the pen or the machine.
_PHYSICAL = ("profile", "origin", "z_up", "z_down", "servo", "servo_up")
_FRAME = ("document_start", "document_end", "layer_start", "layer_end", "layer_join")
# The setting that says how many ms the motors hold after a move, and its value for ever.
_IDLE_DELAY, _FOR_EVER = 1, 255


class GrblDriver:
    def __init__(self, machine: Machine, port: str | None, baud: int, dialogue: Dialogue) -> None:
        self.machine, self.is_pen_up = machine, True
        self._port, self._baud, self._dialogue = port, baud, dialogue
        self._link: Link
        #: The code that sets the motors back as they were.
        self._release = ""

    def connect(self, drawing: Drawing) -> None:
        self._drawing = drawing
        self.machine.check_settings("gcode", drawing.size)
        self._confirm_own_keys()
        templates = self.machine.dialect.templates
        if templates.get("firmware") == "marlin" or templates.get("unit", "mm") != "mm":
            raise InputError(
                "plotkit drives GRBL in mm only. For this machine, write a file with `plotkit "
                "render FILE -o plot.gcode`, and send it with the machine's own software."
            )
        self._link = Link(self._port or self._choose_port(), self._baud)
        self._link.wake(self._dialogue.check)
        self.machine = self._take_settings(self._link.settings)
        self.machine.check(drawing, "gcode")

    def find_home(self, is_resuming: bool, has_stops: bool) -> None:
        link, own = self._link, "\n".join(self.machine.output.gcode.start or ())
        self._run(self._choose_opening(own))
        record.write_zero(own, link.zero)
        usual = link.settings.get(_IDLE_DELAY, _FOR_EVER)
        if has_stops and usual != _FOR_EVER and f"$1={_FOR_EVER}" not in own:
            self._offer_holding(usual)
        self.go_home()

    def try_pen(self) -> None:
        place = self.machine.profile.find_home(self._drawing.size)
        lines = self._write(Strokes.of([[place, place]]))
        up = len(split_code(self._fill("line_end")))
        self._run("\n".join([*lines[:-up], "G4 P0.5", *lines[-up:]]))

    def trace_bounds(self) -> None:
        inked = np.concatenate([layer.strokes.points for layer in self._drawing.inked])
        left, top, right, bottom = find_bounds(inked)
        corners = [(left, bottom), (right, bottom), (right, top), (left, top), (left, bottom)]
        # The line that travels to the start of a stroke is the first that names a place.
        strokes = (self._write(Strokes.of([[corner, corner]])) for corner in corners)
        self._run("\n".join(next(filter(_PLACE.search, lines)) for lines in strokes))
        self.go_home()

    def draw(self, layer: Layer, reach: Callable[[int], None]) -> None:
        link, lines = self._link, self._write(layer.strokes)
        moves = [(k, x) for k, line in enumerate(lines) if (x := _PLACE.search(line))]
        if len(moves) != len(layer.strokes.points):  # A profile of the user's may write otherwise.
            moves = []
        numbers = np.array([k for k, _ in moves])
        path = np.array([link.position[:2], *(x.groups() for _, x in moves)], dtype=float)
        steps = min(link.settings.get(100, 40), link.settings.get(101, 40))
        near, move, seen = max(1.5 / max(steps, 1), 0.03), 0, path[0]
        is_travel = np.isin(np.arange(len(moves)), layer.strokes.offsets)

        def follow() -> None:
            nonlocal move, seen
            if (link.position[:2] == seen).all():
                return
            seen = link.position[:2]
            last = int(np.searchsorted(numbers, link.accepted, "right"))
            starts, ends = path[move:last], path[move + 1 : last + 1]
            along = project_onto_segments(seen, starts, ends)[:, None]
            on = np.flatnonzero(norm(starts + along * (ends - starts) - seen) < near)
            if on.size:
                move += int(on[0])
                reach(move if is_travel[move] else move - 1)

        def watch() -> None:
            follow()
            self._dialogue.check_for_pause()

        try:
            with self._halting():
                self.is_pen_up = False
                link.stream(lines, watch)
                link.finish(watch)
                self.is_pen_up = True
        finally:
            follow()

    def go_home(self) -> None:
        self._run(self._fill("layer_end") or "G0 X0 Y0")

    def recover(self) -> None:
        self._run(self._write_lifting())

    def finish(self) -> None:
        self.go_home()
        self._run(self._fill("document_end"))

    def close(self) -> None:
        if hasattr(self, "_link"):
            with suppress(PlotkitError):
                self._link.stream(split_code(self._release), may_be_locked=True)
            self._link.close()

    def _choose_port(self) -> str:
        if not (ports := list_ports()):
            raise InputError(
                "no machine is plugged in. Check its USB cable, or name its port with --port."
            )
        names = [f"{port} ({about})" for port, about in ports.items()]
        chosen = self._dialogue.choose("Which port is the plotter's?", names) if names[1:] else 0
        return list(ports)[chosen]

    def _take_settings(self, settings: dict[int, float]) -> Machine:
        """Give the machine its own speeds and bed, wherever the user has given none."""
        plotter = self.machine.plotter
        own = {"bed_width": settings.get(130, 0), "bed_height": settings.get(131, 0)}
        speed, rate = (min(settings.get(k, 0), settings.get(k + 1, 0)) for k in (110, 120))
        own |= dict.fromkeys(["draw_speed", "travel_speed"], speed / 60)
        own |= dict.fromkeys(["draw_acceleration", "travel_acceleration"], rate)
        own["cornering"] = settings.get(11, 0)
        read = {key: x for key, x in own.items() if x and getattr(plotter, key) is None}
        if settings.get(20):  # With soft limits on, the machine will go no further than its own.
            beds = (key for key in ("bed_width", "bed_height") if own[key] and key not in read)
            read |= {key: min(own[key], getattr(plotter, key)) for key in beds}
        return replace(self.machine, plotter=plotter.model_copy(update=read))

    def _confirm_own_keys(self) -> None:
        """Show the heights and origin that a design brings, since anyone may have written it."""
        output, saved = self.machine.output, self.machine.setup
        usual = saved.gcode if saved else Gcode(profile=output.gcode.profile)
        own = {x: getattr(output.gcode, x) for x in _PHYSICAL}
        listed = ", ".join(f"{key} {x}" for key, x in own.items() if x != getattr(usual, key))
        if not listed:
            return
        if not saved:
            self._dialogue.require(f"This design sets {listed}. Does that suit your machine?")
        elif not self._dialogue.ask(
            f"This design sets {listed}. Use that? Say no to use your saved machine's settings."
        ):
            self.machine = replace(self.machine, output=output.model_copy(update={"gcode": usual}))

    def _choose_opening(self, own: str) -> str:
        """Have the user confirm where home is, and give the code to start with."""
        link, dialogue, start = self._link, self._dialogue, self._fill("document_start")
        is_locked = link.state == "Alarm" and not re.match(r"(?i)\s*\$[HX]", own)
        # Code that takes its zero from the pen's place would shift the drawing if it ran twice.
        has_zero = link.has_moved and record.is_last_zero(own, link.zero)
        again = _drop_zeroing(start) + self._write_lifting() if sets_zero(own) else start
        if re.search(r"(?i)\$H", own) or (is_locked and link.settings.get(22)):
            dialogue.require("The machine will now home itself. Is its way clear?")
            if has_zero:
                lifting = self._write_lifting() * (link.state == "Idle")
                return "$H\n" * is_locked + f"{lifting}\n{again}"
            start = "$H\n" * is_locked + start
            return _HOMING.sub(r"\g<0>\nG92.1", start) if sets_zero(own) else start
        x, y, z = link.position
        is_away = max(abs(x), abs(y)) > 0.05
        if (
            is_away
            and link.state != "Alarm"
            and (has_zero or not sets_zero(own))
            and dialogue.ask(
                f"The machine says that the pen is at X{x:.1f} Y{y:.1f}. Is that right, so that "
                "it can go back to X0 Y0? Say no if you have moved it by hand, or to a new home."
            )
        ):
            return again
        gcode = self.machine.output.gcode
        has_zero &= gcode.profile != "z-axis" or abs(z - gcode.z_up) < 0.05
        if sets_zero(own) and not has_zero:
            dialogue.require(
                f"{self._describe_home(bool(re.search('[zZ]', own)) or not z)} Your start code "
                "will count from where the pen is now. Is the pen there?"
            )
        else:
            dialogue.require(f"{self._describe_home(not z and not has_zero)} Is the pen there?")
        return "$X\n" * is_locked + "G92 X0 Y0\n" * bool(is_away) + (again if has_zero else start)

    def _describe_home(self, takes_height: bool) -> str:
        """Say where home is. A machine that has just started takes the pen's height for Z0."""
        (x, y), gcode = self.machine.dialect.origin, self.machine.output.gcode
        home = "Home is the paper's bottom left corner"
        if x or y:
            home = f"Home is X0 Y0, and the paper's bottom left corner lies at X{x:g} Y{y:g}"
        if gcode.profile == "z-axis" and takes_height:
            home += ", with the pen at Z0" + ", where it draws" * (gcode.z_down == 0)
        return f"{home}."

    def _offer_holding(self, usual: float) -> None:
        if self._dialogue.ask(
            "Keep the motors on, so that changing pens cannot shift the drawing? That sets "
            f"$1={_FOR_EVER} in the machine until the plot ends, and then $1={usual:g} again."
        ):
            self._release = f"$1={usual:g}"
            self._run(f"$1={_FOR_EVER}")

    def _fill(self, *keys: str) -> str:
        return self.machine.dialect.fill_templates(*keys)

    def _write_lifting(self) -> str:
        """Write the code that sets the modes and lifts the pen, whatever came before."""
        return self._fill("after_start") or "G21\nG90\n" + self._fill("line_end")

    def _write(self, strokes: Strokes) -> list[str]:
        """Write the lines that draw some strokes, and that leave the pen up."""
        dialect = self.machine.dialect
        bare = replace(dialect, templates=dialect.templates | dict.fromkeys(_FRAME, ""))
        layer = Layer("", self._drawing.pens[0], strokes)
        return split_code(bare.write(Drawing(self._drawing.size, (layer,))).decode())

    def _run(self, code: str) -> None:
        with self._halting():
            self._link.run(code, self._dialogue.check)

    @contextmanager
    def _halting(self) -> Iterator[None]:
        """Stop the machine and lift the pen if anything goes wrong in the block."""
        try:
            yield
        except BaseException:
            accepted, self.is_pen_up = self._link.accepted, False
            with suppress(PlotkitError):
                self._link.halt()
                if self._link.state == "Idle":
                    self._link.run(self._write_lifting())
                # A reset turns the spindle off, which is all that some servos need.
                self.is_pen_up = self._link.state == "Idle" or (
                    self._link.state == "Alarm" and "M5" in self._fill("line_end")
                )
            self._link.accepted = accepted
            raise


def _drop_zeroing(code: str) -> str:
    """Leave out the lines that set a zero, and the moves that lead to it."""
    lines = (x for x in split_code(code) if not (sets_zero(x) or {*"XYZ"} & {*read_words(x)[1]}))
    return "".join(f"{line}\n" for line in lines)
