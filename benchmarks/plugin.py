"""What the plug-in adds to each start of vpype."""

import statistics
import subprocess
import sys

from benchmarks.measuring import show

TIMED = """
import time
start = time.perf_counter()
import vpype_cli
middle = time.perf_counter()
import plotkit.vpype_plugin
print(middle - start, time.perf_counter() - middle)
"""


def run():
    runs = [subprocess.check_output([sys.executable, "-c", TIMED]).split() for _ in range(7)]
    vpype, added = (statistics.median(map(float, times)) for times in zip(*runs, strict=True))
    show("added to vpype's start", f"{added:.3f} s; vpype {vpype:.2f} s", "0.1 s", added < 0.1)
