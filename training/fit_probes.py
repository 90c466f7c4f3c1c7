"""Fit the probes that find sitters, and write them to src/plotkit/draw/sitters/probes.txt.

Every picture is in the public domain: the examples' photographs, and some of scikit-image's. The
outlines are rough, and model-labelled. Each point is a percentage across and down its picture.
"""

from pathlib import Path

import numpy as np
import skimage
from PIL import Image, ImageDraw, ImageEnhance, ImageOps

from plotkit.draw.sitters.looks import PROBES, PROBES_FILE
from plotkit.draw.sitters.model import choose_grid, describe_patches

EXAMPLES, SAMPLES = Path(__file__).parent.parent / "configs", Path(skimage.data_dir)
HAIR = "33,38 26,30 24,20 30,12 40,7 52,4 66,7 75,15 78,24 74,34 66,40"
HAT = "33,48 30,35 30,18 35,11 42,6 50,4 62,7 69,13 73,18 73,30 72,42 69,49"
CAT = "9,0 88,0 84,14 79,24 80,50 76,68 74,100 0,100 0,35 7,25"
OUTLINES = {
    EXAMPLES / "astronaut.jpg": {
        "sitter": [
            f"{HAIR} 64,44 61,49 70,54 77,62 79,67 90,73 97,85 100,100 0,100 0,66 10,60 12,51 "
            "20,45 34,42"
        ],
        "head": [f"{HAIR} 62,46 50,51 40,48"],
        "face": ["40,22 52,23 64,25 66,33 63,43 56,49 48,50 40,46 35,37 35,28"],
        "eyes": ["38,26 46,27 46,31 38,31", "53,27 62,28 62,32 53,32"],
    },
    EXAMPLES / "admiral.jpg": {
        "sitter": [f"{HAT} 65,52 72,58 95,65 100,77 100,100 2,100 5,78 10,64 32,58 39,52"],
        "head": [f"{HAT} 60,54 50,56 41,53"],
        "face": ["38,24 50,22 63,23 68,30 68,41 63,51 52,56 43,54 37,44 35,32"],
        "eyes": ["39,29 48,29 48,34 39,34", "55,29 64,29 64,34 55,34"],
    },
    EXAMPLES / "cat.jpg": {
        "sitter": [CAT],
        "fur": [CAT],
        "head": ["9,0 88,0 84,14 79,24 80,50 75,70 68,88 55,98 40,92 22,70 8,50 7,25"],
        "face": ["25,20 45,10 70,14 79,30 79,55 72,78 65,92 52,96 38,86 24,60"],
        "eyes": ["31,30 40,29 46,40 45,49 35,48 30,40", "68,39 75,37 76,47 71,55 66,53"],
    },
    SAMPLES / "camera.png": {
        "sitter": [
            "40,12 48,15 53,23 50,28 48,38 45,40 55,42 58,34 64,33 64,42 57,47 59,54 52,61 41,57 "
            "28,74 27,85 30,100 24,100 20,83 17,100 0,100 0,54 9,40 15,28 26,21 31,20 34,15"
        ],
        "head": ["40,12 48,15 53,23 50,28 48,38 43,39 37,33 32,28 32,19"],
        "face": ["42,25 50,25 49,32 47,38 43,39 38,33 38,28"],
        "eyes": ["45,28 49,28 49,31 45,31"],
    },
}
# How tall each of those stands in a made-up scene, beside the others.
HEIGHTS = (1, 1, 0.6, 1.3)
NOBODY = (
    *("coffee.png", "rocket.jpg", "brick.png", "grass.png", "gravel.png", "coins.png"),
    *("text.png", "hubble_deep_field.jpg", "clock_motion.png"),
)
SCENES, SCENE_SIZE, PENALTY = 18, (560, 420), 6e4


def load(path):
    """Give a picture, and a mask for each probe."""
    image = Image.open(path).convert("RGB")
    masks = [Image.new("L", image.size) for _ in PROBES]
    for name, mask in zip(PROBES, masks, strict=True):
        for outline in OUTLINES.get(path, {}).get(name, ()):
            points = np.array([point.split(",") for point in outline.split()], dtype=float)
            ImageDraw.Draw(mask).polygon((points * image.size / 100).ravel().tolist(), 255)
    return image, masks


def make_scene(ground, sitters, dice):
    """Paste a few sitters on a ground, so that the probes meet other sizes, light and company."""
    scene = ImageOps.fit(ground, SCENE_SIZE)
    masks = [Image.new("L", SCENE_SIZE) for _ in PROBES]
    for k in dice.permutation(len(sitters))[: dice.integers(1, 4)]:
        image, own = sitters[k]
        height = int(dice.uniform(130, 400) * HEIGHTS[k])
        width, is_mirrored = height * image.width // image.height, dice.random() < 0.5
        turn, gamma = dice.uniform(-20, 20), dice.uniform(0.7, 2)
        image = image.point([round(255 * (v / 255) ** gamma) for v in range(256)] * 3)
        image, *own = (
            (ImageOps.mirror(x) if is_mirrored else x)
            .resize((width, height))
            .rotate(turn, Image.Resampling.BICUBIC)
            for x in (image, *own)
        )
        left = dice.uniform(-0.15 * width, scene.width - 0.85 * width)
        at = int(left), int(scene.height - height * dice.uniform(0.9, 1.1))
        for whole, part in zip((scene, *masks), (image, *own), strict=True):
            whole.paste(part, at, own[0])
    return ImageEnhance.Color(scene).enhance(dice.uniform(0, 1.3)), masks


def list_pictures():
    """Yield each picture, its masks, and how many patches to cut it into."""
    sitters, grounds = list(map(load, OUTLINES)), [load(SAMPLES / name) for name in NOBODY]
    dice = np.random.default_rng(1)
    for image, masks in sitters:
        yield image, masks, 1100
        yield ImageOps.mirror(image), list(map(ImageOps.mirror, masks)), 300
    for image, masks in grounds:
        yield image, masks, 500
    for k in range(SCENES):
        ground, _ = grounds[k % len(grounds) if k % 3 else k // 3 % 2]
        yield *make_scene(ground, sitters, dice), 900


def main():
    features, labels = [], []
    for image, masks, patches in list_pictures():
        grid = choose_grid(image.size, patches)
        features.append(describe_patches(image, grid).reshape(np.prod(grid), -1))
        small = (np.ravel(mask.resize(grid[::-1], Image.Resampling.BOX)) for mask in masks)
        labels.append(np.column_stack(list(small)) / 255)
    x, y = np.vstack(features).astype(float), np.vstack(labels)
    middle = x.mean(axis=0)
    x -= middle
    weights = np.linalg.solve(x.T @ x + PENALTY * np.eye(x.shape[1]), x.T @ y)
    probes = np.vstack([weights, y.mean(axis=0) - middle @ weights])
    np.savetxt(
        PROBES_FILE, probes, "%.6f", header=f"{' '.join(PROBES)}; made by training/fit_probes.py"
    )


if __name__ == "__main__":
    main()
