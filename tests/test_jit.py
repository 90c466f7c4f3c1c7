import os
import subprocess
import sys

import pytest

NOWHERE_TO_CACHE = """
import numba.core.caching, plotkit
numba.core.caching.CacheImpl._locator_classes = []
print(len(plotkit.chaos_game(points=2_000_000)))
"""
BOTH_WAYS = """
import plotkit, plotkit.geometry.jit
dots = {"chaos": {"points": 150}, "place": {"width": 8}}
recipe = {"layers": [dots, {"text": "Hi", "flip": False}]}
plotkit.render(recipe).save("plain.svg")
print("compiling", file=__import__("sys").stderr, flush=True)
plotkit.geometry.jit._WORTH_COMPILING = plotkit.geometry.jit._WORTH_FINISHING = -1
plotkit.render(recipe).save("compiled.svg")
"""
ONE_LOOP = """
from plotkit.geometry.jit import Kernel

@Kernel
def total(n):
    result = 0
    for i in range(n):
        result += i * i
    return result

print(total.costing(60)(1000))
"""
# Root may write anywhere, so file modes cannot make a folder read-only for every tester.
READ_ONLY = """
import os, sys

def refuse(event, args):
    writes = event == "open" and args[2] & (os.O_WRONLY | os.O_RDWR)
    if writes and str(args[0]).startswith(os.environ["NUMBA_CACHE_DIR"]):
        raise PermissionError(13, "Permission denied")

sys.addaudithook(refuse)
"""
DAMAGE = {
    "emptied": lambda content: b"",
    "cut": lambda content: content[: len(content) // 2],
    "holed": lambda content: content[:200] + bytes(300) + content[500:],
}


def python(code, cache):
    environment = os.environ | {"NUMBA_CACHE_DIR": str(cache)}
    command = [sys.executable, "-c", code]
    return subprocess.run(command, env=environment, capture_output=True, text=True, check=True)


def test_a_small_job_compiles_nothing_and_compiled_code_gives_the_same_bytes(here):
    before, _, after = python(BOTH_WAYS, here / "cache").stderr.partition("compiling\n")
    assert before == ""
    assert after.count("Compiling") == 1
    assert (here / "plain.svg").read_bytes() == (here / "compiled.svg").read_bytes()
    assert "Compiling" not in python(BOTH_WAYS, here / "cache").stderr


def test_it_works_with_nowhere_to_keep_a_cache(here):
    assert python(NOWHERE_TO_CACHE, here / "cache").stdout == "2000000\n"
    assert not list(here.rglob("*.nbi"))


def compiles(here, prelude=""):
    """Run the one loop in a new process, check its answer, and tell whether it was compiled."""
    result = python(f"{prelude}\nimport loop", here / "cache")
    assert result.stdout == "332833500\n"
    return "Compiling" in result.stderr


def damage(here, pattern, how):
    (path,) = (here / "cache").rglob(pattern)
    path.write_bytes(DAMAGE[how](path.read_bytes()))


@pytest.mark.parametrize("pattern", ["*.nbi", "*.nbc"])
def test_a_damaged_cache_file_is_a_miss_and_heals(here, pattern):
    (here / "loop.py").write_text(ONE_LOOP)
    assert compiles(here)
    for how in DAMAGE:
        damage(here, pattern, how)
        assert compiles(here), how
    assert not compiles(here)


def test_a_damaged_cache_that_is_read_only_is_made_anew_elsewhere(here):
    (here / "loop.py").write_text(ONE_LOOP)
    assert compiles(here)
    damage(here, "*.nbi", "emptied")
    assert compiles(here, READ_ONLY)
    assert not compiles(here, READ_ONLY)
