"""What passes between a plot and the person who watches it, and what a plot asks of a machine."""

import threading
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import count
from typing import Protocol

from plotkit.drawing import Drawing, Layer
from plotkit.sheet.machine import Machine


class HaltedError(Exception):
    """The user has asked for a pause or a stop, or has said no to going on."""


@dataclass(frozen=True)
class Question:
    #: An answer names this, so that a late or second one cannot settle the next question.
    number: int
    text: str
    choices: tuple[str, ...]


_YES_OR_NO = "Yes", "No"
_numbers = count(1)


class Dialogue:
    """The plot's thread asks and waits, and another thread answers."""

    def __init__(self) -> None:
        self.question: Question | None = None
        #: What the user has been told so far.
        self.notes: list[str] = []
        self.wants_pause = self.wants_stop = False
        self._changed, self._answer = threading.Condition(), 0

    def choose(self, text: str, choices: Sequence[str]) -> int:
        with self._changed:
            self.question = Question(next(_numbers), text, tuple(choices))
            self._changed.wait_for(lambda: self.wants_stop or not self.question)
            self.question, self.wants_pause = None, False
        self.check()
        return self._answer

    def ask(self, text: str) -> bool:
        return self.choose(text, _YES_OR_NO) == 0

    def require(self, text: str) -> None:
        """Ask whether to go on, and stop the plot if not."""
        if not self.ask(text):
            self.stop()
            raise HaltedError

    def wait(self, seconds: float) -> None:
        with self._changed:
            self._changed.wait_for(lambda: self.wants_stop, seconds)
        self.check()

    def check(self) -> None:
        if self.wants_stop:
            raise HaltedError

    def check_for_pause(self) -> None:
        if self.wants_stop or self.wants_pause:
            raise HaltedError

    def answer(self, number: int, choice: int) -> None:
        with self._changed:
            asked = self.question
            if asked and asked.number == number and 0 <= choice < len(asked.choices):
                self.question, self._answer = None, choice
                self._changed.notify_all()

    def pause(self) -> None:
        self.wants_pause = True

    def stop(self) -> None:
        with self._changed:
            self.wants_stop = True
            self._changed.notify_all()


class Driver(Protocol):
    """One kind of machine. If a move fails or is halted, it stops and lifts the pen if it can."""

    #: The machine, with whatever it has said of its own speeds and bed.
    machine: Machine
    #: Whether the pen is known to be off the paper.
    is_pen_up: bool

    def connect(self, drawing: Drawing) -> None:
        """Find the machine, and refuse a drawing that it cannot plot. Nothing moves."""

    def find_home(self, is_resuming: bool, has_stops: bool) -> None:
        """Have the user confirm the home position. The machine may move from then on."""

    def try_pen(self) -> None: ...

    def trace_bounds(self) -> None:
        """Go round the drawing's bounds and back home, with the pen up."""

    def draw(self, layer: Layer, reach: Callable[[int], None]) -> None:
        """Draw a layer, and tell `reach` of each point up to which it is known to be drawn."""

    def go_home(self) -> None: ...

    def recover(self) -> None:
        """Get ready to draw again after a pause."""

    def finish(self) -> None: ...

    def close(self) -> None: ...
