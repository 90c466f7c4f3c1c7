"""Whole processes, beside release 1.1.0, which is unpacked from the project's history."""

import compileall
import os
import shutil
import statistics
import subprocess
from pathlib import Path
from unittest.mock import patch

import skimage

from benchmarks.measuring import plotkit, show, stats

RELEASE = "5863254"


def both(line, repeats):
    """The median seconds of the release and of this code, in turns; and this code's memory."""
    old, new = [], []
    for _ in range(repeats):
        with patch.dict(os.environ, PYTHONPATH=str(Path("src").resolve())):
            old.append(plotkit(f"{line} -o old.svg"))
        new.append(plotkit(f"{line} -o new.svg"))
    then, now = (statistics.median(run.seconds for run in runs) for runs in (old, new))
    return then, now, max(run.megabytes for run in new)


def route_length(path):
    figures = stats(path)
    return figures["pen_down_mm"] + figures["pen_up_mm"]


def run():
    archive = Path("release.zip").resolve()
    command = ["git", "archive", "-o", archive, RELEASE, "src"]
    subprocess.run(command, cwd=Path(__file__).parent.parent, check=True)
    shutil.unpack_archive(archive)
    compileall.compile_dir("src", quiet=1)
    shutil.copy(Path(skimage.data_dir) / "astronaut.png", ".")
    both("stipple astronaut.png -n 60k", 1)  # Compile, if need be.
    both("chaos -n 100k", 1)

    for line, target in (("stipple astronaut.png -n 500000", 0.7), ("chaos -n 1000000", 0.8)):
        then, now, megabytes = both(line, 3)
        figures = f"{now:.1f} s; then {then:.1f}: {now / then:.2f}; {megabytes:.0f} MB"
        show(line, figures, f"{target}, 1 GB", now / then <= target and megabytes < 1000)
    longer = route_length("new.svg") / route_length("old.svg") - 1
    show("its route's length", f"{longer:+.2%}", "0.5%", longer <= 0.005)

    for line in ("curve", "chaos", "curve --image astronaut.png"):
        then, now, _ = both(line, 7)
        show(line, f"{now:.2f} s; then {then:.2f}: {now - then:+.2f}", "1.2 s", now - then <= 1.2)

    waits = []
    for number in range(3):
        with patch.dict(os.environ, PLOTKIT_CACHE_DIR=f"cache-{number}"):
            waits.append(plotkit("chaos").seconds - plotkit("chaos").seconds)
    wait = statistics.median(waits)
    show("first chaos, over the second", f"{wait:+.1f} s", "12 s", wait <= 12)
