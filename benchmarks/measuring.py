"""Timing whole processes, rendering ink, and printing figures."""

import io
import json
import statistics
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import resvg_py
from PIL import Image

PLOTKIT = [sys.executable, "-m", "plotkit"]
VPYPE = [Path(sys.executable).with_name("vpype")]
VPYPE_OPTIMIZES = ["linemerge", "linesort", "reloop", "linesimplify"]

# A child starts with its parent's peak memory on record, so a small process goes between.
_WRAPPER = """
import resource, subprocess, sys, time
start = time.perf_counter()
if (done := subprocess.run(sys.argv[1:], capture_output=True)).returncode:
    sys.exit(done.stderr.decode())
peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss
print(time.perf_counter() - start, peak / (1e6 if sys.platform == "darwin" else 1e6 / 1024))
"""


@dataclass(frozen=True)
class Cost:
    seconds: float
    megabytes: float


def cost(command, repeats=1) -> Cost:
    """The median time and the highest peak memory of a whole process."""
    runs = []
    for _ in range(repeats):
        printed = subprocess.check_output([sys.executable, "-c", _WRAPPER, *map(str, command)])
        runs.append([float(number) for number in printed.split()])
    return Cost(statistics.median(run[0] for run in runs), max(run[1] for run in runs))


def plotkit(line: str, repeats=1) -> Cost:
    return cost([*PLOTKIT, *line.split(), "--quiet"], repeats)


def stats(path, plotter="axidraw-v3") -> dict:
    command = [*PLOTKIT, "stats", str(path), "--json", "--plotter", plotter]
    return json.loads(subprocess.check_output(command, stderr=subprocess.DEVNULL))


def ink(path, width: int) -> np.ndarray:
    """How much of each pixel the file's black ink covers."""
    png = resvg_py.svg_to_bytes(Path(path).read_text(), width=width, dpi=96, background="white")
    return 1 - np.asarray(Image.open(io.BytesIO(png)).convert("L"), dtype=np.float32) / 255


def show(measure: str, value: str, target: str = "", met: bool = True) -> None:
    verdict = f"  (target {target}: {'met' if met else 'MISSED'})" if target else ""
    print(f"  {measure:<44}{value}{verdict}", flush=True)
