"""The first `plotkit chaos` with an empty cache, against the second."""

import os
import statistics
from unittest.mock import patch

from benchmarks.measuring import plotkit, show


def run():
    ratios = []
    for number in range(3):
        with patch.dict(os.environ, PLOTKIT_CACHE_DIR=f"cache-{number}"):
            first, second = plotkit("chaos").seconds, plotkit("chaos").seconds
        ratios.append(first / second)
    ratio = statistics.median(ratios)
    show(
        "first over second",
        f"{ratio:.1f}x; lastly {first:.1f} s and {second:.1f} s",
        "3x",
        ratio <= 3,
    )
