"""Stipples beside plotline's: 180 mm, with a 0.3 mm pen."""

import shutil
from pathlib import Path

import numpy as np
import skimage
from PIL import Image
from scipy.spatial import KDTree

from benchmarks.measuring import cost, ink, plotkit, show
from plotkit.formats.svg.reader import read_svg

SHEET = "--page 180x180 --margin 0"
PLOTLINE = (
    "run stipple {} --out theirs.svg --width 180 --height 180 --margin 0 --pen a:0.3:black --quiet "
    "--set voronoi.count=50000 --set stipple.size_mm=0.3 --set stipple.vary=0"
)


def correlation(path, photo):
    """Between the rendered ink and the image's darkness, over 2 mm cells."""
    inked = ink(path, 2700).reshape(90, 30, 90, 30).mean(axis=(1, 3))
    light = np.asarray(Image.open(photo).convert("L").resize((90, 90), Image.Resampling.BOX))
    return np.corrcoef(inked.ravel(), -light.astype(float).ravel())[0, 1]


def evenness(path):
    """The mean distance to the nearest dot, over that in a honeycomb."""
    (layer,) = read_svg(Path(path).read_bytes(), path).layers
    dots = (layer.strokes.starts + layer.strokes.ends) / 2
    nearest = KDTree(dots).query(dots, k=2)[0][:, 1]
    return nearest.mean() / np.sqrt(2 * 180**2 / len(dots) / 3**0.5)


def run():
    plotline = shutil.which("plotline")
    if not plotline:
        print("  plotline is not on the PATH, so its figures are skipped")
    Image.new("L", (512, 512), 128).save("grey.png")
    for name in ("astronaut.png", "camera.png"):
        shutil.copy(Path(skimage.data_dir) / name, name)
    plotkit("stipple grey.png -n 50k")  # Compile, if need be.

    for name in ("astronaut.png", "camera.png", "grey.png"):
        ours = plotkit(f"stipple {name} -n 50k {SHEET} -o ours.svg", repeats=3)
        is_flat = name == "grey.png"
        measure = evenness if is_flat else lambda path, name=name: correlation(path, name)
        title, target = ("evenness", 0.86) if is_flat else ("correlation", 0.975)
        figure, beside = measure("ours.svg"), ""
        if plotline:
            theirs = cost([plotline, *PLOTLINE.format(name).split()])
            beside = f"; plotline {measure('theirs.svg'):.3f}"
            ratio = ours.seconds / theirs.seconds
            times = f"{ours.seconds:.1f} s; plotline {theirs.seconds:.1f}: {ratio:.2f}"
            show(f"{name}: whole process", times, "0.6", ratio <= 0.6)
        show(f"{name}: {title}", f"{figure:.3f}{beside}", str(target), figure >= target)

    small, large = (plotkit(f"stipple astronaut.png -n {n} {SHEET}") for n in ("50k", "500k"))
    ratio = large.seconds / small.seconds
    figures = f"{large.seconds:.1f} s: {ratio:.1f}x 50,000; {large.megabytes:.0f} MB"
    show("500,000 dots", figures, "12x, 1 GB", ratio <= 12 and large.megabytes < 1000)
