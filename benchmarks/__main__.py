"""Run the benchmarks, and print each figure beside its target."""

import argparse
import compileall
import os
import tempfile
from contextlib import chdir
from importlib import import_module
from pathlib import Path

NAMES = [
    "routes",
    "estimates",
    "line_art",
    "segments",
    "release",
    "stipple",
    "scale",
    "masks",
    "stacks",
    "fills",
    "dots",
    "engravings",
    "portraits",
    "likeness",
    "sitters",
    "colors",
    "flames",
    "budgets",
    "batch",
    "lists",
    "photos",
    "preview",
    "plugin",
    "sender",
    "conformance",
]
NEEDS_DATA = {
    "routes": "tsplib",
    "estimates": "timing",
    "line_art": "real",
    "conformance": "resvg",
    "likeness": "snapshots",
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", help=f"any of: {', '.join(NAMES)}")
    parser.add_argument(
        "--data", type=Path, help="holds tsplib/, timing/, real/, resvg/, snapshots/"
    )
    arguments = parser.parse_args()
    if unknown := set(arguments.names) - set(NAMES):
        parser.error(f"unknown benchmark: {', '.join(unknown)}")
    # As pip does for vpype and the rest, in case Python is set not to.
    compileall.compile_dir(Path(__file__).parent.parent / "src", quiet=1)
    for name in arguments.names or NAMES:
        print(f"\n{name}", flush=True)
        if name in NEEDS_DATA and not arguments.data:
            print(f"  skipped: give DATA=FOLDER, with {NEEDS_DATA[name]}/ inside")
            continue
        data = [arguments.data.resolve() / NEEDS_DATA[name]] if name in NEEDS_DATA else []
        benchmark = import_module(f"benchmarks.{name}")
        with tempfile.TemporaryDirectory() as scratch, chdir(scratch):
            os.environ["PLOTKIT_SETTINGS_DIR"] = scratch  # A saved machine would change the times.
            benchmark.run(*data)


main()
