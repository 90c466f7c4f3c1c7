"""How time and memory grow with the job."""

from benchmarks.measuring import plotkit, show


def run():
    for flag in ("--fuse", "--no-fuse"):
        plotkit(f"chaos -n 1m --effort fast {flag}")  # Compile, if need be.
        small, large = plotkit(f"chaos -n 100k {flag}", repeats=3), plotkit(f"chaos -n 1m {flag}")
        ratio = large.seconds / small.seconds
        show(
            f"1,000,000 dots, {flag}",
            f"{large.seconds:.1f} s: {ratio:.1f}x 100,000; {large.megabytes:.0f} MB",
            "13x, 1 GB",
            ratio <= 13 and large.megabytes < 1000,
        )
    curve = plotkit("curve -n 20")
    ratio = curve.seconds / large.seconds
    show(
        "curve, iteration 20",
        f"{curve.seconds:.1f} s: {ratio:.2f}x 1,000,000 dots; {curve.megabytes:.0f} MB",
        "1x, 1 GB",
        ratio <= 1 and curve.megabytes < 1000,
    )
