"""The woven A3 print, against a plain curve and against itself with ten times the points."""

from pathlib import Path

from benchmarks.measuring import plotkit, show

PRINT = "curve -n {} --weight 0.3,0.8,2,5 --gap 1 --round 1 --page {} -o {}.svg"


def count_points(name):
    text = Path(f"{name}.svg").read_text()
    return sum(line.count(",") for line in text.splitlines() if "<path" in line)


def run():
    plain = plotkit("curve -o plain.svg", repeats=5).seconds
    small = plotkit(PRINT.format("14,8,6,4", "a3", "small"), repeats=5).seconds
    ratio = small / plain
    show("the A3 print", f"{small:.2f} s; plain {plain:.2f} s: {ratio:.1f}x", "5x", ratio <= 5)
    # Four more iterations on four times the side keep every fold and gap the same size.
    large = plotkit(PRINT.format("18,12,10,8", "1098x1098mm", "large"), repeats=3).seconds
    more = count_points("large") / count_points("small")
    ratio = large / small * 10 / more
    words = f"{more:.1f}x the points in {large / small:.1f}x the time: {ratio:.1f}x for ten"
    show("a larger print", words, "12x", ratio <= 12)
