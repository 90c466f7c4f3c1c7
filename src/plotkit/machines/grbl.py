"""Talking to GRBL, grblHAL or FluidNC over a serial port.

The controller answers each line with `ok` once it has planned it, which may be long before it is
drawn. Lines are sent ahead for as long as those with no answer fit in its buffer. Single bytes act
at once: `?` asks where the pen is, `!` brakes, and Ctrl-X drops all that is planned.
"""

import re
import time
from collections import deque
from collections.abc import Callable, Sequence
from contextlib import suppress

import numpy as np
import serial
from serial.tools.list_ports import comports

from plotkit.errors import InputError, PlotkitError
from plotkit.geometry.strokes import Numbers
from plotkit.machines.gcode_setup import read_words

# In bytes: GRBL's buffer, and the most that is used of a larger one.
_BUFFER, _MOST_BUFFER = 128, 1024
# In seconds: from one `?` to the next, and the wait for an answer, a start, braking and homing.
_POLL, _SILENCE, _BOOTING, _BRAKING, _HOMING = 0.2, 4, 8, 6, 180
# The offset of the work's zero comes with only one report in up to so many.
_REPORTS_FOR_OFFSET = 31
_ALARMS = {
    1: "a limit switch was hit",
    2: "a move would leave the bed that its soft limits allow. Check its origin",
    3: "it was reset while it moved",
    **dict.fromkeys(range(6, 10), "homing failed. Check its switches"),
}
_ERRORS = {9: "it is locked", 15: "the move is beyond its travel", 20: "it has no such command"}


class MachineError(PlotkitError):
    """The machine has stopped, or does not answer."""


def list_ports() -> dict[str, str]:
    """Describe each USB serial port, by its name."""
    return {port.device: port.description for port in comports() if port.vid is not None}


class Link:
    """An open port, and all that the controller has said on it."""

    def __init__(self, port: str, baud: int) -> None:
        try:
            self._port = serial.Serial(port, baud, timeout=0.02, write_timeout=2, exclusive=True)
        except (OSError, ValueError) as error:
            cause = error.__context__ if isinstance(error.__context__, OSError) else error
            raise InputError(
                f"cannot open the port {port}: {getattr(cause, 'strerror', None) or cause}. Check "
                "the cable and the name, and close any other program that uses it."
            ) from None
        #: A word such as Idle, Run, Hold:0 or Alarm.
        self.state = ""
        #: The values of its settings, by their numbers.
        self.settings: dict[int, float] = {}
        #: How many lines of the last stream it has accepted.
        self.accepted = 0
        self.alarm: int | None = None
        self._place, self._offset, self._has_offset = np.zeros(3), np.zeros(3), False
        self._room, self._unread = _BUFFER - 1, b""
        self._heard = self._asked = time.monotonic()

    @property
    def position(self) -> Numbers:
        """Where the pen was last reported, in the mm that G-code uses."""
        return (self._place - self._offset) * (25.4 if self.settings.get(13) else 1)

    @property
    def zero(self) -> list[float]:
        """Where the zero that G-code uses lies on the machine."""
        return [round(float(x), 2) for x in self._offset]

    @property
    def has_moved(self) -> bool:
        """Whether it is away from where it was switched on or homed."""
        return bool(self._place.any())

    def close(self) -> None:
        with suppress(OSError):
            self._port.close()

    def wake(self, watch: Callable[[], None]) -> None:
        """Wait for a first answer, since many boards restart when their port is opened."""
        if not self._wait(lambda: bool(self.state), _BOOTING, watch):
            raise MachineError(
                f"no GRBL answers on {self._port.port}. Check that it is the plotter's port, and "
                f"that the plotter is on and talks at {self._port.baudrate:,} baud."
            )
        for _ in range(_REPORTS_FOR_OFFSET):
            if self._has_offset or not self._report():
                break
        # A sender that crashed may have left moves, or half a line, in the buffer.
        self.halt()

    def halt(self) -> None:
        """Brake, and drop all that is planned. The machine keeps its place and its zero."""
        self._write(b"!")
        self._report()
        self._wait(lambda: self.state not in ("Run", "Jog", "Hold:1"), _BRAKING)
        offset = self._offset
        self._write(b"\x18")
        deadline = time.monotonic() + 2
        while time.monotonic() < deadline and not any(map(_is_greeting, self._listen())):
            pass
        self._report()
        if not self.settings:
            for command in ("$I", "$$"):
                with suppress(MachineError):  # Some firmware has no such list.
                    self.stream([command], may_be_locked=True)
            self.settings.setdefault(-1, 0)
        if self.alarm == 2:  # The machine stopped short of its soft limit, and so knows its place.
            self.stream(["$X"], may_be_locked=True)
            self.alarm = None
            self._report()
        if self.state == "Idle" and not np.allclose(offset, self._offset, atol=0.002):
            # A reset makes GRBL forget a zero that G92 has set.
            x, y, z = (self._place - offset) * (25.4 if self.settings.get(13) else 1)
            self.stream([f"G21 G92 X{x:.3f} Y{y:.3f} Z{z:.3f}"])
            self._report()

    def run(self, code: str, watch: Callable[[], None] = lambda: None) -> None:
        """Send code a line at a time, as settings and homing need, and wait until it is done."""
        for line in split_code(code):
            self.stream([line], watch, may_be_locked=line.startswith("$"))
            if self.state == "Alarm":  # The line may have unlocked it.
                self._report()
        self.finish(watch)

    def finish(self, watch: Callable[[], None]) -> None:
        """Wait until all that is planned has been drawn."""
        accepted = self.accepted
        self.stream(["G4 P0"], watch)
        self.accepted = accepted
        self._report()
        while self.state not in ("Idle", "Check"):
            watch()
            self._check_replies(self._listen(), "", may_be_locked=False)
            self._check_silence(_SILENCE)

    def stream(
        self,
        lines: Sequence[str],
        watch: Callable[[], None] = lambda: None,
        may_be_locked: bool = False,
    ) -> None:
        """Send lines until all are accepted. `watch` is called often, and may raise to stop."""
        waiting: deque[int] = deque()
        self.accepted = used = 0
        self._heard = busy = time.monotonic()
        while self.accepted < len(lines):
            watch()
            batch = []
            while (sent := self.accepted + len(waiting)) < len(lines):
                line = lines[sent].encode() + b"\n"
                if waiting and used + len(line) > self._room:
                    break
                batch.append(line)
                waiting.append(len(line))
                used += len(line)
            self._write(b"".join(batch))
            for reply in self._listen():
                oldest = lines[min(self.accepted, len(lines) - 1)]
                self._check_replies([reply], oldest, may_be_locked)
                if reply == "ok" and waiting:
                    used -= waiting.popleft()
                    self.accepted, busy = self.accepted + 1, time.monotonic()
            if waiting:
                busy = busy if self.state in ("Idle", "Alarm") else time.monotonic()
                self._check_patience(lines[self.accepted], time.monotonic() - busy)

    def _check_patience(self, line: str, idle: float) -> None:
        """Give up on a machine that is silent, or that stands idle with a line unanswered."""
        patience = _HOMING if line.upper().startswith("$H") else _SILENCE
        self._check_silence(patience)
        if idle > patience and idle > patience + read_words(line)[1].get("P", 0):
            raise MachineError(f"the machine never answered the line {line!r}. Check its cable.")

    def _check_silence(self, patience: float) -> None:
        if time.monotonic() - self._heard > patience:
            raise MachineError("the machine has stopped answering. Check its power and cable.")

    def _check_replies(self, replies: list[str], line: str, may_be_locked: bool) -> None:
        for reply in replies:
            word, _, code = reply.partition(":")
            if word == "error":
                cause = _ERRORS.get(int(code) if code.isdecimal() else 0, "see its manual")
                raise MachineError(f"the machine refused the line {line!r} ({reply}: {cause}).")
            if word == "ALARM":
                cause = _ALARMS.get(self.alarm or 0, "see its manual")
                raise MachineError(f"the machine raised {reply}: {cause}.")
            if _is_greeting(reply) and not may_be_locked:
                raise MachineError("the machine has restarted. Check its power and cable.")
        if self.state == "Alarm" and not may_be_locked:
            raise MachineError(
                "the machine is locked by an alarm. Home it, or switch it off and on."
            )

    def _report(self) -> bool:
        """Get a fresh report of the state and the position, and say whether one came."""
        self._listen()
        self.state, self._asked = "", 0
        return self._wait(lambda: bool(self.state), 1)

    def _wait(
        self, is_done: Callable[[], bool], seconds: float, watch: Callable[[], None] = lambda: None
    ) -> bool:
        deadline = time.monotonic() + seconds
        while not is_done() and time.monotonic() < deadline:
            watch()
            self._listen()
        return is_done()

    def _write(self, content: bytes) -> None:
        try:
            self._port.write(content)
        except OSError:
            raise _explain_loss() from None

    def _listen(self) -> list[str]:
        """Give the lines that have come, after noting what they say. Ask for a report if due."""
        if time.monotonic() - self._asked > _POLL:
            self._asked = time.monotonic()
            self._write(b"?")
        try:
            content = self._port.read(self._port.in_waiting or 1)
        except OSError:
            raise _explain_loss() from None
        *lines, self._unread = (self._unread + content).split(b"\n")
        replies = [line.decode("ascii", "replace").strip() for line in lines]
        for reply in replies:
            self._heard = time.monotonic()
            with suppress(ValueError):  # Noise on the line spoils only this one reply.
                self._take_note(reply)
        return replies

    def _take_note(self, reply: str) -> None:
        if reply.startswith("<") and reply.endswith(">"):
            state, *fields = reply[1:-1].split("|")
            places = {
                name: np.resize([*map(float, numbers.split(",")), 0.0], 3)
                for name, _, numbers in (field.partition(":") for field in fields)
                if name in ("MPos", "WPos", "WCO")
            }
            self._has_offset |= "WCO" in places
            self._offset = places.get("WCO", self._offset)
            self._place = places["WPos"] + self._offset if "WPos" in places else self._place
            self._place = places.get("MPos", self._place)
            self.state = "Alarm" if state.startswith("Alarm") else state
        elif setting := re.match(r"\$(\d+)=([-\d.]+)", reply):
            self.settings[int(setting[1])] = float(setting[2])
        elif options := re.match(r"\[OPT:[^,]*,\d+,(\d+)", reply):
            self._room = min(int(options[1]), _MOST_BUFFER) - 1
        elif reply.startswith("ALARM:"):
            self.alarm = int(reply[6:])


def split_code(code: str) -> list[str]:
    """Give the lines of some code without their comments, which would only fill the buffer."""
    lines = (re.sub(r"\([^)]*\)?|;.*", "", line).strip() for line in code.splitlines())
    return [line for line in lines if line not in ("", "%")]


def _is_greeting(reply: str) -> bool:
    return reply.lower().startswith("grbl")


def _explain_loss() -> MachineError:
    return MachineError("the connection to the machine was lost. Check its power and cable.")
