"""How full `plotkit plot` keeps a 115,200 baud line, to a controller that never makes it wait."""

import time

from benchmarks.measuring import PLOTKIT, cost, plotkit, show
from tests.controller import Controller

# Each byte takes ten bits, with its start and stop.
BYTES_PER_SECOND = 11_520


def measure_rate(limit):
    """Plot the curve, and give the bytes a second that arrive while it is being drawn."""
    controller, marks = Controller(mm_per_second=1e6, bytes_per_second=limit), []

    def mark(_):
        if controller.lines[-1].startswith("G1"):
            marks.append((time.perf_counter(), controller.received))

    controller.after_line = mark
    cost([*PLOTKIT, "plot", "curve.svg", "--port", controller.port, "--yes"])
    controller.unplug()
    # The first few moves only try the pen.
    (start, before), (end, after) = marks[10], marks[-1]
    return (after - before) / (end - start)


def run():
    plotkit("curve -n 14 -o curve.svg")
    share = measure_rate(BYTES_PER_SECOND) / BYTES_PER_SECOND
    show("the line is busy", f"{share:.1%} of the time", "95%", share >= 0.95)
    ratio = measure_rate(float("inf")) / BYTES_PER_SECOND
    show("on a line with no limit", f"{ratio:.1f}x 115,200 baud", "1x", ratio >= 1)
