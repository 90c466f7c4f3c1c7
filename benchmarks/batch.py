"""A batch of 100 sheets of 20,000 dots against 100 separate runs."""

from pathlib import Path

from benchmarks.measuring import plotkit, show


def run():
    Path("r.yaml").write_text("layers: [chaos: {points: 20000}]")
    plotkit("render r.yaml")  # Compile, if need be.
    separate = sum(plotkit(f"render r.yaml --seed {seed}").seconds for seed in range(100))
    batch = plotkit("render r.yaml --set sweep.seed=0..99 -o batch/")
    share = batch.seconds / separate
    times = f"{batch.seconds:.0f} s; separately {separate:.0f} s: {share:.2f} of it"
    show("100 sheets", times)

    # One process, so that its peak covers the drawing as well as the bookkeeping.
    few, many = (
        plotkit(f"render r.yaml --set sweep.seed=1..{n} -j 1 -o {n}/").megabytes for n in (10, 100)
    )
    show("memory, 10 and 100 sheets", f"{few:.0f} and {many:.0f} MB", "flat", many < few * 1.1)
