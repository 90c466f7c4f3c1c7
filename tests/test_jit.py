import os
import subprocess
import sys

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
