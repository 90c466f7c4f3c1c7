"""How well one line follows real photographs, 180 mm wide with a 0.3 mm pen."""

from pathlib import Path

import numpy as np
import skimage
from PIL import Image

from benchmarks.measuring import ink, plotkit, show, stats

PHOTOS = ["astronaut.png", "camera.png", "chelsea.png", "coffee.png", "coins.png", "rocket.jpg"]
PER_MM, CELL = 10, 4


def cells(picture):
    side = PER_MM * CELL
    rows, columns = (n // side for n in picture.shape)
    return (
        picture[: rows * side, : columns * side]
        .reshape(rows, side, columns, side)
        .mean(axis=(1, 3))
    )


def run():
    plain = plotkit("curve", repeats=5).seconds
    for name in PHOTOS:
        Path(name).write_bytes((Path(skimage.data_dir) / name).read_bytes())
        photo = Image.open(name).convert("L")
        height = 180 * photo.height / photo.width
        seconds = plotkit(
            f"curve --image {name} --page 180x{height:.4f} --margin 0", repeats=3
        ).seconds
        inked = ink("curve.svg", 180 * PER_MM)
        darkness = 255 - np.asarray(photo.resize(inked.shape[::-1], Image.Resampling.BILINEAR))
        correlation = np.corrcoef(cells(inked).ravel(), cells(darkness).ravel())[0, 1]
        strokes, ratio = stats("curve.svg")["strokes"], seconds / plain
        show(
            name,
            f"correlation {correlation:.3f}, {strokes} stroke, {ratio:.1f}x a plain curve",
            "0.95, 1, 5x",
            correlation >= 0.95 and strokes == 1 and ratio < 5,
        )
