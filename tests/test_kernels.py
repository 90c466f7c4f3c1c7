"""Compiled loops: the same result as plain Python, and a cache that cannot go wrong."""

import os
import subprocess
import sys
from zipfile import ZipFile

import numpy as np
import pytest
from helpers import ROOT, few

from plotkit.geometry import kernels
from plotkit.geometry.kernels import Kernel

BOTH_WAYS = """
import sys, plotkit
from plotkit.geometry import kernels, neighbours
from plotkit.sheet.warming import LAYERS

neighbours.CROWD = 100
recipe = {"layers": [*LAYERS, {"text": "Hi", "flip": False}]}
kernels._WORTH_LOADING = float("inf")
plotkit.render(recipe).save("plain.svg")
assert "numba" not in sys.modules
kernels._WORTH_LOADING = 0
plotkit.render(recipe).save("compiled.svg")
assert all(kernel._compiled for kernel in kernels.Kernel.every)
"""
AFTER_WARMING = """
import sys, plotkit
from plotkit.geometry.kernels import Kernel
from plotkit.sheet.warming import warm_up

warm_up()
lines = [[(k % 7, k % 5), (k % 3, k % 11 + 0.5)] for k in range(60)]
layers = [
    {"stipple": {"image": sys.argv[1], "points": 900, "separate": "cmy"}},
    {"chaos": {"shape": "fern", "points": 500, "shade": True}},
    {"lines": lines, "flip": False},
    {"text": "Hello"},
    {"engrave": {"image": sys.argv[1], "separate": "cmy"}, "place": {"width": 30}},
    {"chaos": {"shape": "icon", "engrave": True}, "place": {"width": 30}},
]
document = plotkit.render({"layers": layers, "optimize": {"dedupe": True}}).document
plotkit.optimize_document(document, effort="fast")
print({len(kernel._compiled) for kernel in Kernel.every})
"""
ONE_LOOP = """
from plotkit.geometry.kernels import Kernel, mention_compiling

@Kernel
def total(n):
    result = 0
    for i in range(n):
        result += i * i
    return result

mention_compiling(print)
print(total.choose_for(60)(1000), total.choose_for(60)(1000.0 > 0))
"""
DAMAGE = {
    "emptied": lambda content: b"",
    "cut": lambda content: content[: len(content) // 2],
    "holed": lambda content: content[:3000] + b"?" * 30 + content[3030:],
}


def start(code, *arguments, **variables):
    command = [sys.executable, "-c", code, *arguments]
    return subprocess.Popen(command, env=os.environ | variables, stdout=subprocess.PIPE, text=True)


def printed(process):
    text, _ = process.communicate()
    assert process.returncode == 0
    return text


def test_every_kernel_gives_the_same_bytes_both_ways(here):
    printed(start(BOTH_WAYS))
    assert (here / "plain.svg").read_bytes() == (here / "compiled.svg").read_bytes()


def test_nothing_is_left_to_compile_after_warming_up():
    assert printed(start(AFTER_WARMING, ROOT / "configs/coffee.jpg")) == "{1}\n"


def test_the_tests_check_every_index():
    def last(numbers):
        return numbers[len(numbers)]

    kernel = Kernel(last)
    Kernel.every.remove(kernel)
    with pytest.raises(IndexError):
        kernel.choose_for(60)(np.zeros(3))


@pytest.fixture
def loop(here):
    (here / "loop.py").write_text(ONE_LOOP)
    return lambda cache="cache": start("import loop", PLOTKIT_CACHE_DIR=str(here / cache))


def compiled(process):
    """Check the loop's answer, and tell whether it had to be compiled."""
    *said, answer = printed(process).splitlines()
    assert answer == "332833500 0"
    assert len(said) <= 1
    return bool(said)


@pytest.mark.parametrize("damage", few(DAMAGE, "holed"))
def test_a_damaged_cache_file_is_a_miss_and_heals(here, loop, damage):
    assert compiled(loop())
    (path,) = here.rglob("*.kernel")
    path.write_bytes(DAMAGE[damage](path.read_bytes()))
    assert compiled(loop())
    healed = path.stat().st_mtime_ns
    assert not compiled(loop())
    assert path.stat().st_mtime_ns == healed


@pytest.mark.exhaustive
def test_processes_that_fill_a_cache_together_leave_it_sound(loop):
    assert any([compiled(process) for process in [loop(), loop(), loop()]])  # noqa: C419 - all
    assert not compiled(loop())


def test_a_read_only_cache_does_not_hide_what_was_added_elsewhere(here, monkeypatch):
    fixed, own = here / "fixed.kernel", here / "own.kernel"
    monkeypatch.setattr(kernels, "_list_cache_files", lambda _: [fixed, own])
    for path, names in ((fixed, "a"), (own, "ab")):
        with ZipFile(path, "w") as archive:
            for name in names:
                archive.writestr(f"code/{name}", name)
    with kernels._unpack_code(start) as folder:
        assert {path.name for path in folder.glob("*/*")} == {"a", "b"}


def test_it_works_with_nowhere_to_keep_a_cache(here, loop):
    (here / "file").write_text("")
    assert compiled(loop("file/cache"))
    assert (here / "file").read_text() == ""


def test_a_programs_own_numba_settings_are_left_alone():
    import numba

    before = numba.config.CACHE_DIR, numba.config.LOOP_VECTORIZE
    kernel = Kernel(lambda: 1)
    Kernel.every.remove(kernel)
    assert kernel.choose_for(60)() == 1
    assert before == (numba.config.CACHE_DIR, numba.config.LOOP_VECTORIZE)
