"""Whole processes, beside the last release, which is unpacked from the project's history."""

import compileall
import os
import shutil
import statistics
import subprocess
from pathlib import Path
from unittest.mock import patch

import skimage

from benchmarks.measuring import plotkit, show

RELEASE = "c942542"
#: Each command, and the most that it may take of the release's time. Timings vary by about 5%.
COMMANDS = {
    "chaos -n 1000000": 0.85,
    "stipple astronaut.png -n 100000": 1.05,
    "curve": 1.05,
    "curve -n 18": 1.05,
    "curve --image astronaut.png": 1.05,
    "curve --fill-text & --fill-font serif": 1.05,
    "chaos": 1.05,
    "chaos flame --seed 3": 1.05,
    "chaos icon --seed 3 --engrave": 1.05,
    "engrave astronaut.png --page a6": 1.05,
    "curve --image astronaut.png --page a6 --detail 1": 1.05,
    "stipple astronaut.png --page a6 --join": 1.05,
    "optimize old.svg": 1.05,
}


def time_both(line, repeats):
    """Run the release and this code in turns. Give their median seconds, and this code's memory."""
    old, new = [], []
    for _ in range(repeats + 1):
        with patch.dict(os.environ, PYTHONPATH=str(Path("src").resolve())):
            old.append(plotkit(f"{line} -o then.svg"))
        new.append(plotkit(f"{line} -o now.svg"))
    # The first run of each may have had to compile.
    then, now = (statistics.median(run.seconds for run in runs[1:]) for runs in (old, new))
    return then, now, max(run.megabytes for run in new[1:])


def run():
    archive = Path("release.zip").resolve()
    command = ["git", "archive", "-o", archive, RELEASE, "src"]
    subprocess.run(command, cwd=Path(__file__).parent.parent, check=True)
    shutil.unpack_archive(archive)
    compileall.compile_dir("src", quiet=1)
    shutil.copy(Path(skimage.data_dir) / "astronaut.png", ".")
    plotkit("engrave astronaut.png --page a6 -o old.svg")

    for line, target in COMMANDS.items():
        then, now, megabytes = time_both(line, 5)
        figures = f"{now:.2f} s; then {then:.2f}: {now / then:.2f}; {megabytes:.0f} MB"
        show(line, figures, str(target), now / then <= target)

    waits = []
    for number in range(3):
        with patch.dict(os.environ, PLOTKIT_CACHE_DIR=f"cache-{number}"):
            waits.append(plotkit("chaos").seconds - plotkit("chaos").seconds)
    wait = statistics.median(waits)
    show("first chaos, over the second", f"{wait:+.1f} s", "12 s", wait <= 12)
