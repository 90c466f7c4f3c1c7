"""`plotkit photo` in its three styles, with a 0.3 mm pen."""

import shutil
import subprocess
from pathlib import Path

import numpy as np
import skimage
from PIL import Image
from scipy.ndimage import gaussian_filter

from benchmarks.measuring import PLOTKIT, cost, ink, show, stats
from plotkit.recipe.loading import load_one_recipe
from plotkit.sheet.job import Job

PORTRAITS = {
    "astronaut": skimage.data.astronaut()[20:260, 100:340],
    "camera": skimage.data.camera()[40:280, 130:370],
    "chelsea": skimage.data.chelsea()[:, 75:375],
}
#: The least detail and tone, and the most minutes; the line's are those of the plain curve.
TARGETS = {"engraving": (0.85, 0, 10), "line": (0.9, 0, None), "dots": (0.93, 85, 35)}
# The marks are compared with the whole picture as it was taken.
WHOLE = "--background keep --crop none"


def detail(darkness):
    """Between blurs of 0.5 and 2 mm, at 10 pixels a mm."""
    return gaussian_filter(darkness, 5) - gaussian_filter(darkness, 20)


def drawn(line, photo):
    """Its detail as resvg renders it, its tone as a manifest gives it, and its minutes."""
    command = [*PLOTKIT, *line.split(), "--page", "90x90", "--margin", "0", "-o", "a.svg"]
    subprocess.run(command, capture_output=True, check=True)
    (scores,) = Job(load_one_recipe(Path("a.svg"))).draw().matches
    darkness = 1 - np.asarray(photo.resize((900, 900), Image.Resampling.BILINEAR)) / 255
    match = np.corrcoef(detail(ink("a.svg", 900)).ravel(), detail(darkness).ravel())[0, 1]
    return match, round(100 * scores.tone), stats("a.svg")["seconds"] / 60


def likenesses():
    for name, pixels in PORTRAITS.items():
        photo = Image.fromarray(pixels).convert("L")
        photo.save("photo.png")
        match, tone, plain = drawn("curve --image photo.png", photo)
        show(f"{name}, plain curve", f"detail {match:.3f}, tone {tone}%, {plain:.1f} min")
        for style, (least, least_tone, most) in TARGETS.items():
            match, tone, minutes = drawn(f"photo photo.png --style {style} {WHOLE}", photo)
            met = match >= least and tone >= least_tone and minutes <= (most or plain)
            figures = f"detail {match:.3f}, tone {tone}%, {minutes:.1f} min"
            show(f"{name}, {style}", figures, f"{least}, {least_tone}%, {most or plain:.1f}", met)


def processes():
    shutil.copy(Path(skimage.data_dir) / "astronaut.png", ".")
    dots = cost([*PLOTKIT, "stipple", "astronaut.png", "-n", "100000"], 3)
    for style in TARGETS:
        command = [*PLOTKIT, "photo", "astronaut.png", "--style", style]
        a4, a2 = cost(command, 3), cost([*command, "--page", "390x390", "--margin", "15"])
        ratio = a4.seconds / dots.seconds
        figures = f"{a4.seconds:.1f} s: {ratio:.2f}; {a4.megabytes:.0f} MB"
        met = ratio <= 2.5 and a4.megabytes < 1000
        show(f"{style}: A4, over 100,000 dots", figures, "2.5, 1 GB", met)
        show(
            f"{style}: four times the area",
            f"{a2.seconds / a4.seconds:.1f}x; {a2.megabytes:.0f} MB",
        )


def run():
    likenesses()
    processes()
