import os
import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from kernels import Pair, allocates, arithmetic, walk

BOTH_WAYS = """
import sys, plotkit, plotkit.geometry.jit as jit
layers = [
    {"chaos": {"points": 150}, "place": {"width": 8}},
    {"chaos": {"shape": "square", "forbid": 0, "points": 40, "spacing": 3}},
    {"stipple": {"points": 30}},
    {"text": "Hi", "flip": False},
]
jit._WORTH_LOADING = float("inf")
plotkit.render({"layers": layers}).save("plain.svg")
assert "llvmlite" not in sys.modules
jit._WORTH_LOADING = 0
plotkit.render({"layers": layers}).save("compiled.svg")
"""
ONE_LOOP = """
from plotkit.geometry.jit import Kernel

@Kernel
def total(n: int) -> int:
    result = 0
    for i in range(n):
        result += i * i
    return result

print(total.costing(60)(1000), "plotkit.geometry.jit.statements" in __import__("sys").modules)
"""
DAMAGE = {
    "emptied": lambda content: b"",
    "cut": lambda content: content[: len(content) // 2],
    "holed": lambda content: content[:70] + bytes(30) + content[100:],
}


def python(code, cache):
    environment = os.environ | {"PLOTKIT_CACHE_DIR": str(cache)}
    command = [sys.executable, "-c", code]
    return subprocess.run(command, env=environment, capture_output=True, text=True, check=True)


def test_every_kernel_gives_the_same_bytes_both_ways(here):
    python(BOTH_WAYS, here / "cache")
    assert len(list(here.rglob("*.kernel"))) >= 10
    assert (here / "plain.svg").read_bytes() == (here / "compiled.svg").read_bytes()


@given(st.integers(-(10**6), 10**6), st.integers(1, 999), st.floats(-1e6, 1e6), st.booleans())
def test_arithmetic_is_pythons(a, b, x, flag):
    plain, compiled = np.zeros((2, 16))
    assert arithmetic._plain(a, b, x, flag, plain) == arithmetic.costing(9)(a, b, x, flag, compiled)
    assert plain.tobytes() == compiled.tobytes()


@pytest.mark.parametrize("dtype", ["int32", "int64", "float32", "float64"])
def test_arrays_and_loops_are_pythons_even_with_gaps_between_items(dtype):
    def result(run):
        pair = Pair(np.arange(-9, 51, dtype=dtype).reshape(6, 10)[:, ::2], np.zeros(6, bool), 2.5)
        return run(pair, np.array([4, 0, 5, 3])), pair.table.tolist(), pair.seen.tolist()

    assert result(walk.costing(9)) == result(walk._plain)


def test_what_a_kernel_cannot_use_is_named():
    with pytest.raises(TypeError, match=r"cannot use `\[n\]`"):
        allocates.costing(9)(3)


def compiles(here, cache):
    """Run the one loop in a new process, check its answer, and tell whether it was compiled."""
    (here / "loop.py").write_text(ONE_LOOP)
    total, compiled = python("import loop", cache).stdout.split()
    assert total == "332833500"
    return compiled == "True"


def test_a_damaged_cache_file_is_a_miss_and_heals(here):
    assert compiles(here, here / "cache")
    (path,) = here.rglob("*.kernel")
    for damage in DAMAGE.values():
        path.write_bytes(damage(path.read_bytes()))
        assert compiles(here, here / "cache")
    assert not compiles(here, here / "cache")


def test_it_works_with_nowhere_to_keep_a_cache(here):
    (here / "file").write_text("")
    assert compiles(here, here / "file/cache")
    assert compiles(here, here / "file/cache")
