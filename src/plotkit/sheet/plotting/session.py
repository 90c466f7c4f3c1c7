"""One plot, from its first question to its last stroke."""

import threading
import time
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from plotkit.drawing import Drawing, Layer, Pen, add_pen_pauses
from plotkit.errors import InputError, PlotkitError
from plotkit.geometry.color import name_pen
from plotkit.geometry.strokes import Strokes, expand_dots
from plotkit.machines.labels import Label
from plotkit.machines.stats import format_duration, measure_drawing, time_arrivals
from plotkit.recipe.schema.setup import Setup
from plotkit.sheet.export import Sheet
from plotkit.sheet.machine import Machine
from plotkit.sheet.plotting import record
from plotkit.sheet.plotting.dialogue import Dialogue, Driver, HaltedError
from plotkit.sheet.plotting.on_grbl import GrblDriver
from plotkit.sheet.plotting.on_makers import MODELS, MakersDriver

# The record of progress is written at most once in so many seconds.
_RECORDING = 0.5


@dataclass(frozen=True)
class Order:
    """What to plot, and on what. It can be passed from one process to another."""

    drawing: Drawing
    machine: Machine
    #: The file that the drawing came from, and the number that its `seed: random` stood for.
    source: str
    seed: int | None = None

    @staticmethod
    def of(sheet: Sheet, source: str, seed: int | None = None) -> "Order":
        if sheet.tiles:
            raise InputError("a poster is plotted tile by tile. Export it, and plot each tile.")
        model = sheet.plotter.plotter.model
        if model not in (*MODELS, "grbl"):
            raise InputError(
                f"plotkit cannot drive the {model}. Open the SVG in its own software."
                if model
                else "plotkit does not know your plotter yet. Set it up with `plotkit machine`, or "
                "name its model with --plotter."
            )
        layers = (
            Layer(x.name, x.pen, expand_dots(x.strokes), x.label, pause=x.pause)
            for x in add_pen_pauses(sheet.drawing.plotted)
        )
        drawing = Drawing(sheet.drawing.size, tuple(layers), sheet.drawing.paper)
        return Order(drawing, sheet.plotter, source, seed)


class Session:
    """A plot that runs in its own thread. Creating one takes the lock, and starts it."""

    def __init__(self, order: Order, may_resume: bool = True, **changes: object) -> None:
        """Start the plot. `changes` take the place of keys of the saved machine, such as `port`."""
        setup = (order.machine.setup or Setup.model_construct()).model_copy(update=changes)
        if setup.quick_lift and not str(order.machine.plotter.model).startswith("axidraw"):
            raise InputError("a quick lift is only for an AxiDraw. Leave --quick-lift out.")
        self.order, self.dialogue = order, Dialogue()
        self._layers = order.drawing.layers
        #: All is drawn up to this point of this layer.
        self.layer = self.point = 0
        self.is_drawing = False
        #: The estimated seconds of the whole plot, and of what is left.
        self.seconds = self.seconds_left = 0.0
        #: Why it has stopped short, as one message.
        self.trouble: PlotkitError | None = None
        self._driver: Driver = (
            GrblDriver(order.machine, setup.port, setup.baud, self.dialogue)
            if order.machine.plotter.model == "grbl"
            else MakersDriver(order.machine, setup, self.dialogue)
        )
        self._may_resume, self._recorded = may_resume, 0.0
        self._bookmark = record.Bookmark(
            record.identify_drawing(order.drawing), order.source, order.seed, ""
        )
        self._lock = record.take_lock()
        self.thread = threading.Thread(target=self._plot)
        self.thread.start()

    @property
    def share(self) -> float:
        """How much of the plot is done, by its time."""
        return max(1 - self.seconds_left / self.seconds, 0) if self.seconds else 0

    def _plot(self) -> None:
        try:
            self._prepare()
            self._draw_layers()
            record.write_bookmark(self._bookmark)  # It is at the start, which erases the record.
            self._driver.finish()
        except Exception as error:  # Even after a bug, the user must hear where the pen is.
            self.trouble = self._explain(error)
        finally:
            self._driver.close()
            self._lock.release()

    def _explain(self, error: Exception) -> PlotkitError:
        if isinstance(error, InputError) and not self._recorded:
            return error
        cause = "the plot was stopped." if isinstance(error, HaltedError) else str(error)
        pen = "" if self._driver.is_pen_up else " The pen may still be down: lift it by hand."
        if self.layer == len(self._layers):
            return PlotkitError(f"{cause}{pen} The drawing itself is complete.")
        if not (self.layer or self.point):
            drawn = "No stroke is known to be" if self._recorded else "Nothing has been"
            return PlotkitError(f"{cause}{pen} {drawn} drawn.")
        return PlotkitError(
            f"{cause}{pen} Leave the paper where it is, and plot the same sheet again to go on "
            f"from {self.share:.0%}."
        )

    def _prepare(self) -> None:
        driver, dialogue, layers = self._driver, self.dialogue, self._layers
        driver.connect(self.order.drawing)
        stats = measure_drawing(self.order.drawing, driver.machine.profile)
        self._each, self.seconds = [layer.seconds for layer in stats.layers], stats.seconds
        self._time_layer(0, 0)
        name = driver.machine.profile.name
        dialogue.notes.append(f"This takes about {format_duration(self.seconds)} on the {name}.")
        self._bookmark = replace(self._bookmark, place=_describe_place(driver.machine))
        if self._may_resume:
            self._offer_resuming()
        is_resuming = bool(self.layer or self.point)
        driver.find_home(is_resuming, any(layer.pause for layer in layers[self.layer + 1 :]))
        inked = (layer.pen for layer in layers[self.layer :] if len(layer.strokes))
        dialogue.require(f"Put in {_describe_pen(next(inked, layers[-1].pen))}. Is it in?")
        if dialogue.ask("Try the pen down and up? That leaves a dot at home."):
            driver.try_pen()
        if dialogue.ask("Trace the drawing's bounds with the pen up?"):
            driver.trace_bounds()
        dialogue.require("Start drawing?")

    def _offer_resuming(self) -> None:
        new, dialogue = self._bookmark, self.dialogue
        if not (old := record.find_bookmark(new.source, new.drawing)):
            return
        anew = "so it cannot go on. Start from the beginning? Say no to keep its progress."
        if old.drawing != new.drawing:
            dialogue.require(
                f"A plot of this file was stopped, but its drawing or refills have changed, {anew}"
            )
        elif old.place != new.place:
            dialogue.require(f"This sheet was stopped on {old.place}. This is {new.place}, {anew}")
        else:
            self._time_layer(old.layer, old.point)
            if not dialogue.ask(
                f"This sheet was stopped at {self.share:.0%}. Go on from there, on the same paper? "
                "Say no to start from the beginning."
            ):
                self._time_layer(0, 0)

    def _draw_layers(self) -> None:
        first = self.layer
        try:
            for number in range(first, len(self._layers)):
                self._time_layer(number, self.point if number == first else 0)
                self._record(at_once=True)
                if number > first:
                    self._ask_for_pen(number)
                if not self.point:
                    self.dialogue.wait(Label.read(self._layers[number].label).delay)
                self._draw_rest(self._layers[number])
        finally:
            self._record(at_once=True)
        self.layer, self.point, self.seconds_left = len(self._layers), 0, 0

    def _ask_for_pen(self, number: int) -> None:
        layer = self._layers[number]
        if layer.pause:
            self._driver.go_home()
            held = next((x.pen for x in self._layers[number - 1 :: -1] if len(x.strokes)), None)
            pen = _describe_pen(layer.pen)
            task = f"Refill or check {pen}" if held == layer.pen else f"Change to {pen}"
            self.dialogue.require(f"{task}, without moving the machine or the paper. Go on?")

    def _draw_rest(self, layer: Layer) -> None:
        """Draw a layer from the point reached, through any number of pauses."""
        while len(layer.strokes):
            offsets = layer.strokes.offsets
            # If only the last point of a stroke is left, that stroke is drawn.
            start = self.point + (self.point + 1 in offsets)
            if start == offsets[-1]:
                return
            rest = Strokes(
                layer.strokes.points[start:], np.append(0, offsets[offsets > start] - start)
            )
            try:
                self.is_drawing = True
                self._driver.draw(replace(layer, strokes=rest), partial(self._reach, start))
                return
            except HaltedError:
                if self.dialogue.wants_stop or not self._driver.is_pen_up:
                    raise
            finally:
                self.is_drawing = False
            self._record(at_once=True)
            self.dialogue.require("Paused, with the pen up. Go on?")
            self._driver.recover()

    def _time_layer(self, number: int, point: int) -> None:
        """Go to a point of a layer, and work out the seconds left at each of its points."""
        strokes, profile = self._layers[number].strokes, self._driver.machine.profile
        arrivals = time_arrivals(strokes, profile) if len(strokes) else np.zeros(1)
        self._left = sum(self._each[number:]) - np.minimum(arrivals, self._each[number])
        self.layer, self.point = number, point
        self.seconds_left = float(self._left[point]) if point else sum(self._each[number:])

    def _reach(self, start: int, further: int) -> None:
        if (point := start + further) > self.point:
            self.point, self.seconds_left = point, float(self._left[point])
            self._record()

    def _record(self, at_once: bool = False) -> None:
        if at_once or time.monotonic() - self._recorded > _RECORDING:
            record.write_bookmark(replace(self._bookmark, layer=self.layer, point=self.point))
            self._recorded = time.monotonic()


def _describe_place(machine: Machine) -> str:
    if machine.plotter.model != "grbl":
        return f"the {machine.plotter.model}"
    return "GRBL with the paper's corner at X{:g} Y{:g}".format(*machine.dialect.origin)


def _describe_pen(pen: Pen) -> str:
    """Name a pen as its owner would know it.

    >>> _describe_pen(Pen("night", "#000080", 0.3))
    "the pen 'night' (navy, #000080, 0.3 mm)"
    """
    color = name_pen(pen.color, ())
    own = "" if pen.name == color else f"{color}, "
    return f"the pen {pen.name!r} ({own}{pen.color}, {pen.width:.3g} mm)"
