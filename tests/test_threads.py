"""Any number of cores gives the same bytes, and Ctrl-C stops them all."""

import os
import signal
import subprocess
import sys
import time
from types import SimpleNamespace
from unittest.mock import patch

import numpy as np
import pytest
from helpers import ROOT, few
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial import KDTree

import plotkit
from plotkit.geometry import neighbours, tours
from plotkit.geometry.strokes import Strokes, norm
from plotkit.optimize.route import route_strokes
from plotkit.process import map_in_threads

PHOTO = str(ROOT / "configs/coffee.jpg")
PENS = {"a": "teal", "b": "orange", "c": "black"}
SHARED_WORK = {
    "dots": {"stipple": {"image": PHOTO, "points": 40_000}},
    "dots in pens": {
        "stipple": {"image": PHOTO, "points": 3000, "separate": "pens"},
        "clip": "circle",
    },
    "curves": {"curve": {"image": PHOTO, "iterations": 12, "separate": "pens"}},
    "flame": {"chaos": {"shape": "flame", "points": 3000}, "pen": list(PENS)},
    "game": {"chaos": {"points": 60_000}},
    "engraving": {"engrave": {"image": PHOTO}, "place": {"width": 80}},
}
STUCK = """
import sys, numpy, resvg_py
from plotkit.__main__ import main

def stuck(*_, **__):
    print("stuck", flush=True)
    numpy.einsum("i,j,k->", *[numpy.ones(20_000)] * 3)

resvg_py.svg_to_bytes = stuck
if sys.argv[-1].endswith("svg"):
    from plotkit.sheet.job import Job
    Job.draw = stuck
main()
"""


@pytest.fixture
def small_stretches(monkeypatch):
    monkeypatch.setattr(tours, "_LARGE", 1000)
    monkeypatch.setattr(tours, "_STRETCH", 400)


@pytest.mark.parametrize(
    "name",
    few(SHARED_WORK, "dots in pens", "game", "engraving"),
)
def test_the_same_bytes_on_any_number_of_cores(here, monkeypatch, small_stretches, name):
    files = set()
    for cores in ("1", "5"):
        monkeypatch.setattr(
            "plotkit.process.os", SimpleNamespace(environ={"NUMBA_NUM_THREADS": cores})
        )
        (path,) = plotkit.render({"pens": PENS, "layers": [SHARED_WORK[name]]}).save("a.svg")
        files.add(path.read_bytes())
    assert len(files) == 1


@pytest.mark.parametrize("flip", [True, False])
def test_a_route_in_stretches_keeps_every_stroke_and_is_as_short(monkeypatch, flip):
    dice = np.random.default_rng(1)
    starts = dice.uniform(0, 200, (4000, 1, 2))
    lengths = dice.normal(0, 2, (4000, 1, 2)) * dice.integers(2, size=(4000, 1, 1))
    strokes = Strokes.uniform(np.hstack([starts, starts + lengths]))
    whole = route_strokes(strokes, "normal", flip)
    monkeypatch.setattr(tours, "_LARGE", 1000)
    monkeypatch.setattr(tours, "_STRETCH", 400)
    parted = route_strokes(strokes, "normal", flip)

    def kept(strokes):
        return sorted(sorted(x.tolist()) if flip else x.tolist() for x in strokes)

    def travel(strokes):
        return norm(np.subtract(*strokes.hops())).sum()

    assert kept(parted) == kept(strokes)
    assert travel(parted) != travel(whole)
    assert travel(parted) < 1.01 * travel(whole)


@given(st.integers(0, 999), st.integers(2, 400), st.sampled_from([1, 3, 1000]))
def test_a_crowds_nearest_neighbours_are_scipys(seed, count, steps):
    points = np.random.default_rng(seed).integers(steps + 1, size=(count, 2)) / steps
    with patch.object(neighbours, "CROWD", 1):
        nearest = neighbours.find_neighbours(points)[:, 0]
    assert norm(points[nearest] - points) == pytest.approx(KDTree(points).query(points, 2)[0][:, 1])


def test_the_first_items_error_is_the_one_raised():
    def fail(number):
        time.sleep(0.05 * (number == 0))
        raise ValueError(number)

    with pytest.raises(ValueError, match="0"):
        map_in_threads(fail, range(4))


@pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals")
@pytest.mark.parametrize("output", few(["a.svg", "a.png"]))
def test_ctrl_c_stops_a_call_that_would_take_hours(here, output):
    command = [sys.executable, "-c", STUCK, "curve", "-o", output]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        try:
            process.stdout.readline()
            time.sleep(0.3)
            process.send_signal(signal.SIGINT)
            log = process.communicate(timeout=60)[1]
        finally:
            process.kill()
    assert process.returncode in (1, -signal.SIGINT)
    assert b"Traceback" not in log
    assert not list(here.iterdir())
