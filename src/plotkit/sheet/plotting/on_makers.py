"""Plotting on an AxiDraw or a NextDraw, by running the maker's own program for each layer.

Those programs are GPL, so they are run and never imported. They are told to keep the file's order
strictly, since progress is read from the distance that they report.
"""

import os
import re
import shutil
import signal
import subprocess
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from plotkit.drawing import Drawing, Layer
from plotkit.errors import InputError, PlotkitError
from plotkit.formats.svg.writer import write_svg
from plotkit.geometry.strokes import Strokes, find_bounds, norm
from plotkit.machines.grbl import MachineError
from plotkit.machines.labels import Label
from plotkit.machines.stats import measure_drawing
from plotkit.recipe.schema.setup import Setup
from plotkit.recipe.setups import QUICK_LIFT_TIME
from plotkit.sheet.machine import Machine, lay_on_bed
from plotkit.sheet.plotting.dialogue import Dialogue, HaltedError

#: Each maker's program, where to get it, and its name for single commands.
_PROGRAMS = {
    "axidraw": ("axicli", "https://axidraw.com/doc/cli_api/", "manual"),
    "nextdraw": ("nextdraw", "https://bantam.tools/nd_cli/", "utility"),
}
#: The programs' numbers for the models.
MODELS = {
    **{"axidraw-v3": 1, "axidraw-se-a4": 1, "axidraw-v3-a3": 2, "axidraw-se-a3": 2},
    **{"axidraw-minikit": 4, "axidraw-se-a1": 5, "axidraw-se-a2": 6},
    **{"nextdraw-8511": 8, "nextdraw-1117": 9, "nextdraw-2234": 10},
}
# An AxiDraw's usual height for drawing, and how far above that a quick lift goes.
_PEN_DOWN, _QUICK_RISE = 30, 15
# A quick lift is offered if it saves this share of the time.
_WORTH_OFFERING = 0.1
# The programs count in motor steps, and report a move before it is made. So their distances are
# taken to be over by this share, by so many mm, and by so many mm more for each stroke.
_OVER_SHARE, _OVER_MM, _OVER_EACH = 0.002, 3, 0.02
# Progress is read from so many bytes at the end of what a program has said, which grows for hours.
_LOG_END = 8000
# In seconds: how long a program may take to pause.
_PAUSING = 15
# If plotkit crashes, this script's input ends, and it interrupts the program.
_GUARD = "import os, sys; sys.stdin.read(); os.kill(int(sys.argv[1]), 2)"


class MakersDriver:
    def __init__(self, machine: Machine, setup: Setup, dialogue: Dialogue) -> None:
        self.machine, self.is_pen_up = machine, True
        self._setup, self._dialogue = setup, dialogue
        self._model = str(machine.plotter.model)
        self._maker = self._model.partition("-")[0]
        self._is_quick = bool(setup.quick_lift)
        self._folder = TemporaryDirectory(prefix="plotkit-", ignore_cleanup_errors=True)

    def connect(self, drawing: Drawing) -> None:
        self._drawing = drawing
        name, address, _ = _PROGRAMS[self._maker]
        if not (program := shutil.which(name)):
            raise InputError(
                f"this sheet is set for the {self._model}, whose maker's program, {name}, is not "
                f"installed. Get it from {address} or name another plotter with --plotter."
            )
        self._program = program
        for fault in self.machine.list_bed_warnings(drawing):
            raise InputError(fault)
        if self._maker == "axidraw" and self._setup.quick_lift is None:
            self._is_quick = self._offer_quick_lift()
        # The user may have chosen otherwise for this plot than for the saved machine.
        if (plotter := self.machine.plotter).lift_time in (None, QUICK_LIFT_TIME):
            lift = {"lift_time": QUICK_LIFT_TIME if self._is_quick else None}
            self.machine = replace(self.machine, plotter=plotter.model_copy(update=lift))

    def find_home(self, is_resuming: bool, has_stops: bool) -> None:
        if self._maker == "nextdraw":
            self._dialogue.require("The machine will now home itself. Is its way clear?")
            self.recover()  # A trace that was stopped has left its origin moved.
        elif is_resuming:
            self._dialogue.require("The pen will now go back to its home corner. Is its way clear?")
            self.recover()
        else:
            self._confirm_home()

    def try_pen(self) -> None:
        self._run("--mode", "cycle")

    def trace_bounds(self) -> None:
        inked = np.concatenate([layer.strokes.points for layer in self._drawing.inked])
        left, top, right, bottom = find_bounds(
            lay_on_bed(inked, self._drawing.size, self.machine.profile)
        )
        across, down = right - left, bottom - top
        walks = zip("xyxyxyyx", (left, top, across, down, -across, -down, -top, -left), strict=True)
        for axis, distance in walks:
            self._dialogue.check()
            self._command(f"walk_mm{axis}", f"--dist={distance:.3f}")
        if self._maker == "nextdraw":  # Its walks also move its origin, until it is sent home.
            self._command("walk_home")

    def draw(self, layer: Layer, reach: Callable[[int], None]) -> None:
        strokes, path = layer.strokes, Path(self._folder.name, "layer.svg")
        # In strict order the program joins no ends, so that is done here, as the estimate assumes.
        is_lifted = norm(strokes.starts[1:] - strokes.ends[:-1]) > self.machine.profile.join_gap
        strokes = Strokes(strokes.points, strokes.offsets[np.r_[True, is_lifted, True]])
        label = Label(digits="1", codes=Label.read(layer.label).pen_codes, title="plot")
        alone = Layer("plot", layer.pen, strokes, str(label))
        path.write_bytes(write_svg(Drawing(self._drawing.size, (alone,)), None))
        on_bed = lay_on_bed(strokes.points, self._drawing.size, self.machine.profile)
        route = np.vstack([(0, 0), on_bed, (0, 0)])
        gone = np.cumsum(norm(np.diff(route, axis=0)))
        inked = np.cumsum(strokes.steps) * (1 + _OVER_SHARE) + _OVER_EACH * (strokes.owners + 1)

        def follow(said: str) -> None:
            known = [0]
            for done, total in re.findall(r"\| *([\d.]+)/([\d.]+) \[", said)[-1:]:
                far = float(done) / max(float(total), 1) * gone[-1] * (1 - _OVER_SHARE) - _OVER_MM
                known.append(int(np.searchsorted(gone[:-1], far)) - 1)
            for ink in re.findall(r"Paused after: ([\d.]+) mm", said):
                known.append(int(np.searchsorted(inked, float(ink))) - 1)
            reach(max(known))

        self._run(str(path), "--reordering", "4", "--progress", follow=follow)

    def go_home(self) -> None:
        """Nothing is to do: each layer ends at home, with the motors holding."""

    def recover(self) -> None:
        self._command("walk_home")
        if self._maker == "axidraw":  # Older firmware cannot go home, nor can any that lost power.
            self._confirm_home()

    def finish(self) -> None:
        """Nothing is to do: the last layer has ended at home."""

    def close(self) -> None:
        self._folder.cleanup()

    def _confirm_home(self) -> None:
        if not self._dialogue.ask("Is the pen in its home corner, by the USB socket?"):
            self._run("--mode", "align")
            self._dialogue.require("The motors are off. Push the pen there gently. Is it home?")

    def _offer_quick_lift(self) -> bool:
        profile = self.machine.profile
        usual = measure_drawing(self._drawing, profile)
        saved = usual.pen_lifts * (profile.lift_time - QUICK_LIFT_TIME) / usual.seconds
        return saved >= _WORTH_OFFERING and self._dialogue.ask(
            f"Lift the pen only a little, and fast? That saves about {saved:.0%} of the time, but "
            "the paper must lie quite flat."
        )

    def _list_options(self) -> list[str]:
        setup, plotter, profile = self._setup, self.machine.plotter, self.machine.profile
        options: dict[str, object] = {"model": MODELS[self._model], "port": setup.port}
        options |= {"pen_pos_up": setup.pen_up, "pen_pos_down": setup.pen_down}
        for name, speed in (("pendown", plotter.draw_speed), ("penup", plotter.travel_speed)):
            options[f"speed_{name}"] = speed and np.clip(
                round(100 * speed / profile.full_speed), 1, 100
            )
        if self._is_quick:
            down = _PEN_DOWN if setup.pen_down is None else setup.pen_down
            up = 100 if setup.pen_up is None else setup.pen_up
            options["pen_pos_up"] = down + np.clip(up - down, -_QUICK_RISE, _QUICK_RISE)
            options |= {"pen_pos_down": down, "pen_rate_raise": 100, "pen_rate_lower": 100}
        return [
            x
            for key, value in options.items()
            if value is not None
            for x in (f"--{key}", str(value))
        ]

    def _command(self, command: str, *more: str) -> None:
        mode = _PROGRAMS[self._maker][2]
        self._run("--mode", mode, f"--{mode}_cmd", command, *more)

    def _run(self, *arguments: str, follow: Callable[[str], None] | None = None) -> None:
        """Run the program to its end. If the user halts it, it pauses and lifts the pen."""
        log = Path(self._folder.name, "said.txt")
        # It writes to a file, and is out of reach of the terminal, so only plotkit can stop it.
        with log.open("wb") as out:
            process = subprocess.Popen(
                [self._program, *arguments, *self._list_options()],
                stdin=subprocess.DEVNULL,
                stdout=out,
                stderr=out,
                start_new_session=True,
                env=os.environ | {"PYTHONUNBUFFERED": "1"},
            )
        guard = subprocess.Popen(
            [sys.executable, "-I", "-c", _GUARD, str(process.pid)],
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            start_new_session=True,
        )
        try:
            while follow and process.poll() is None:
                follow(_read_end(log))
                self._dialogue.check_for_pause()
                time.sleep(0.1)
            process.wait()
        finally:
            if process.poll() is None:
                self._interrupt(process)
            with guard:
                guard.kill()
            said = log.read_text("utf-8", "replace")
            if follow:
                follow(_read_end(log))
                self.is_pen_up = "Paused after" in said or process.returncode == 0
                if not self.is_pen_up:
                    with suppress(PlotkitError):
                        self._command("raise_pen")
                        self.is_pen_up = True
        if "paused by button" in said:
            self._dialogue.pause()
            raise HaltedError
        if process.returncode:
            lines = [x.strip() for x in said.splitlines() if x.strip() and "|" not in x]
            cause = next((x for x in lines if re.search("(?i)error|fail|lost", x)), "it failed")
            raise MachineError(
                f"{Path(self._program).stem} says: {cause.rstrip('.')}. Check the plotter's power "
                "and cable."
            )

    def _interrupt(self, process: "subprocess.Popen[bytes]") -> None:
        if os.name == "nt":  # Windows cannot pass Ctrl-C on to just one program.
            process.terminate()
        else:
            process.send_signal(signal.SIGINT)
        try:
            process.wait(_PAUSING)
        except subprocess.TimeoutExpired:
            process.kill()
            process.wait()


def _read_end(log: Path) -> str:
    with log.open("rb") as file:
        file.seek(max(log.stat().st_size - _LOG_END, 0))
        return file.read().decode("utf-8", "replace")
