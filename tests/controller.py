"""A double of a GRBL controller on a pseudo-terminal, which acts as grblHAL was seen to.

It has a buffer of 128 bytes and plans 15 moves ahead, so it says `ok` long before a move is made.
A dwell or a spindle command waits for the moves before it. A reset in motion raises an alarm, and
any reset forgets G92. Its pen is down if the spindle is on, or if Z is at or below 0 after `has_z`.
"""

import math
import os
import re
import select
import threading
import time
from collections import deque

GREETING = b"\r\nGrbl 1.1h ['$' for help]\r\n"
SETTINGS = {1: 25, 11: 0.01, 13: 0, 20: 0, 22: 0, 100: 80, 101: 80, 110: 6000, 111: 6000}
SETTINGS |= {120: 800, 121: 800, 130: 400, 131: 400}


class Controller:
    def __init__(self, has_z=False, mm_per_second=4000.0, bytes_per_second=math.inf):
        import pty
        import tty

        self._master, self._slave = pty.openpty()
        tty.setraw(self._slave)
        self.port = os.ttyname(self._slave)
        self.has_z, self.speed, self._line_rate = has_z, mm_per_second, bytes_per_second
        self.settings = dict(SETTINGS)
        #: Every line that it has read, and every stretch of ink as two places on the bed.
        self.lines, self.ink = [], []
        self.place, self.offset = [0.0, 0.0, 3.0 * has_z], [0.0] * 3
        self.fullest = self.received = 0
        self.is_spinning = self.is_held = self.is_locked = self.is_silent = False
        #: A function of the controller, which is called after each line is read.
        self.after_line = lambda _: None
        self._buffer, self._moves, self._target = b"", deque(), list(self.place)
        self._is_open, self._reports = True, 0
        self._thread = threading.Thread(target=self._serve, daemon=True)
        self._thread.start()

    @property
    def is_pen_down(self):
        return self.place[2] <= 1e-9 if self.has_z else self.is_spinning

    def say(self, text):
        if not self.is_silent and self._is_open:
            os.write(self._master, f"{text}\r\n".encode())

    def raise_alarm(self, code):
        self._drop_all()
        self.is_locked = True
        self.say(f"ALARM:{code}")

    def unplug(self):
        if self._is_open:
            self._is_open = False
            if threading.current_thread() is not self._thread:
                self._thread.join()

    def _serve(self):
        last, allowed = time.perf_counter(), 0.0
        while self._is_open:
            is_ready = select.select([self._master], [], [], 0.001)[0]
            passed, last = time.perf_counter() - last, time.perf_counter()
            # A line that is idle saves no bytes up.
            allowed = min(allowed + passed * self._line_rate, 4096) if is_ready else 0
            content = os.read(self._master, int(allowed)) if allowed >= 1 else b""
            allowed -= len(content)
            self.received += len(content)
            for byte in content:
                self._take(bytes([byte]))
            self._move(self.speed * min(passed, 0.005))
            while b"\n" in self._buffer and self._is_open and self._read_line():
                self.after_line(self)
        os.close(self._master)
        os.close(self._slave)

    def _take(self, byte):
        if byte == b"?":
            state = "Run" if self._moves else "Idle"
            state = "Alarm" if self.is_locked else "Hold:0" if self.is_held else state
            fields = [state, "MPos:{:.3f},{:.3f},{:.3f}".format(*self.place), "FS:0,0"]
            fields += ["WCO:{:.3f},{:.3f},{:.3f}".format(*self.offset)] * (self._reports % 10 == 0)
            self._reports += 1
            self.say(f"<{'|'.join(fields)}>")
        elif byte in b"!~":
            self.is_held = byte == b"!" and not self.is_locked
        elif byte == b"\x18":
            if self._moves and not self.is_held:
                self.raise_alarm(3)
            self._drop_all()
            self.offset, self._reports, self.is_held = [0.0] * 3, 0, False
            self.say(GREETING.decode())
        else:
            self._buffer += byte
            self.fullest = max(self.fullest, len(self._buffer))

    def _drop_all(self):
        self._moves.clear()
        self._buffer, self._target, self.is_spinning = b"", list(self.place), False

    def _move(self, distance):
        while self._moves and distance > 0 and not self.is_held:
            start, way = self.place, math.dist(self.place, self._moves[0])
            was_down, share = self.is_pen_down, distance / way if way > distance else 1
            self.place = [a + (b - a) * share for a, b in zip(start, self._moves[0], strict=True)]
            if was_down and start[:2] != self.place[:2]:
                self.ink.append((start[:2], self.place[:2]))
            if share == 1:
                self.place = self._moves.popleft()
            distance -= way

    def _read_line(self):
        """Act on the first line in the buffer, unless it has to wait."""
        line, rest = self._buffer.split(b"\n", 1)
        line = line.decode().strip()
        words = re.findall(r"([A-Z])([-\d.]+)", line)
        commands = {letter + number for letter, number in words if letter in "GM"}
        must_wait = commands & {"G4", "M2", "M3", "M5"}
        if self.is_held or len(self._moves) >= (1 if must_wait else 15):
            return False
        self._buffer = rest
        self.lines.append(line)
        self.say(self._obey_setting(line) if line[:1] == "$" else self._obey(commands, dict(words)))
        return True

    def _obey_setting(self, line):
        if self._moves:
            return "error:8"
        if line == "$$":
            self.say("\r\n".join(f"${key}={value}" for key, value in self.settings.items()))
        elif line == "$I":
            self.say("[VER:1.1h.20190825:]\r\n[OPT:V,15,128]")
        elif line in ("$X", "$H"):
            self.is_locked = False
            if line == "$H":
                self.place[:2] = self._target[:2] = 0.0, 0.0
        else:
            key, value = line[1:].split("=")
            self.settings[int(key)] = float(value)
        return "ok"

    def _obey(self, commands, values):
        if self.is_locked:
            return "error:9"
        if commands == {"G92.1"}:
            self.offset, self._reports = [0.0] * 3, 0
        elif commands - {"G0", "G1", "G4", "G17", "G21", "G90", "G92", "M2", "M3", "M5"}:
            return "error:20"
        given = {k: float(values[axis]) for k, axis in enumerate("XYZ") if axis in values}
        if "G92" in commands:
            self.offset = [
                self._target[k] - given[k] if k in given else x for k, x in enumerate(self.offset)
            ]
            self._reports = 0
        elif given:
            self._target = [
                given[k] + self.offset[k] if k in given else x for k, x in enumerate(self._target)
            ]
            self._moves.append(list(self._target))
        if commands & {"M2", "M3", "M5"}:
            self.is_spinning = "M3" in commands
        return "ok"
