"""A run with a time budget, against the same run without."""

from pathlib import Path

from benchmarks.measuring import plotkit, show, stats

PHOTO = Path(__file__).parent.parent / "configs/astronaut.jpg"
JOBS = {
    "20,000 dots": ("chaos", 45),
    "100,000 dots, past the hump": ("chaos -n 100k", 15),
    "an icon": ("chaos icon", 45),
    "a photo line": (f"curve --image {PHOTO}", 20),
    "a stippled photo": (f"stipple {PHOTO} -n 30k", 150),
    "four pens": (f"curve --image {PHOTO} --separate pens --color cyan,magenta,gold,black", 45),
}


def run():
    plotkit("chaos -n 100k -o a.svg")  # Compile, if need be.
    for name, (command, minutes) in JOBS.items():
        plain = plotkit(f"{command} -o a.svg")
        ratio = plotkit(f"{command} --budget {minutes}min -o a.svg").seconds / plain.seconds
        share = stats("a.svg")["seconds"] / 60 / minutes
        met = ratio <= 4 and 0.93 <= share <= 1
        show(name, f"{share:.1%} of the budget, in {ratio:.1f}x", "93 to 100%, 4x", met)
