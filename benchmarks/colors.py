"""Photographs in several pens, beside plotline's: 180 mm wide, with 0.3 mm pens."""

import io
import shutil
from pathlib import Path

import numpy as np
import resvg_py
import skimage
from PIL import Image
from skimage.color import deltaE_ciede2000, rgb2lab

from benchmarks.measuring import cost, plotkit, show, stats
from plotkit.formats.png import write_preview_svg
from plotkit.formats.svg.reader import read_svg

PHOTOS = ("coffee.png", "astronaut.png")
#: Each set of pens, light ones first, with the target for each photograph.
PENS = {
    "process": ("#ffdf00,#00a6e0,#e5127d,#1a1a1a", (3.5, 3.5)),
    "primary": ("#f4c20d,#d7263d,#1f3a93,#1a1a1a", (4, 4)),
    "earth": ("#ffa500,#008080,#3b2314", (14.8, 13.0)),
}
PER_MM, CELL = 10, 4


def cells(picture):
    side = PER_MM * CELL
    rows, columns = (n // side for n in picture.shape[:2])
    blocks = picture[: rows * side, : columns * side].reshape(rows, side, columns, side, 3)
    return rgb2lab(blocks.mean(axis=(1, 3)) / 255)


def difference(path, photo):
    """The mean CIEDE2000 between a file's preview and the photograph, over cells."""
    preview = write_preview_svg(read_svg(Path(path).read_bytes(), path))
    png = resvg_py.svg_to_bytes(preview, width=180 * PER_MM, dpi=96, background="white")
    drawn = Image.open(io.BytesIO(png)).convert("RGB")
    wanted = Image.open(photo).convert("RGB").resize(drawn.size, Image.Resampling.BILINEAR)
    return deltaE_ciede2000(cells(np.asarray(drawn)), cells(np.asarray(wanted))).mean()


def figures(path, photo):
    apart = difference(path, photo)
    return apart, f"{apart:.1f}, {stats(path)['seconds'] / 60:.0f} min"


def by_plotline(photo, height, colors):
    command = [shutil.which("plotline"), "run", "hilbert", photo, "--out", "theirs.svg", "--quiet"]
    command += ["--width", 180, "--height", height, "--margin", 0, "--set", "split.mode=by_colour"]
    for number, color in enumerate(colors.split(",")):
        command += ["--pen", f"pen{number}:0.3:{color}"]
    cost(command)
    return figures("theirs.svg", photo)[1]


def run():
    if not shutil.which("plotline"):
        print("  plotline is not on the PATH, so its figures are skipped")
    for index, photo in enumerate(PHOTOS):
        shutil.copy(Path(skimage.data_dir) / photo, photo)
        across, down = Image.open(photo).size
        height = 180 * down / across
        line = f"curve --image {photo} --page 180x{height:g} --margin 0"
        for name, (colors, targets) in PENS.items():
            plotkit(f"{line} --separate pens --color {colors}")
            apart, ours = figures("curve.svg", photo)
            if shutil.which("plotline"):
                ours += f"; plotline {by_plotline(photo, height, colors)}"
            show(f"{photo}, {name} pens", ours, str(targets[index]), apart <= targets[index])
