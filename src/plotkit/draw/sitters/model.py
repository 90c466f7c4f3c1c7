"""The vision model, DINOv2-small, which gives 384 numbers for each patch of a photo.

The forward pass is written here in NumPy, since PyTorch is many times the size of all else that
plotkit needs. The `sitters` benchmark checks it against the transformers library.
"""

import math

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from plotkit.draw.sitters.weights import locate_model

Floats = NDArray[np.float32]

#: The model gives this many numbers for each patch.
DEPTH = 384
_PATCH, _HEADS, _BLOCKS = 14, 6, 12
_ATTENTION = ("query", "key", "value")
# The model was trained on a square of this many patches each way, with colours scaled like this.
_TRAINED_SIDE = 37
_MEAN, _SPREAD = np.array([(0.485, 0.456, 0.406), (0.229, 0.224, 0.225)], dtype=np.float32)


def choose_grid(size: tuple[int, int], patches: int) -> tuple[int, int]:
    """Give the rows and columns that cut a picture into about so many square patches."""
    side = math.sqrt(size[0] * size[1] / patches)
    rows, columns = (min(max(round(x / side), 4), patches // 4) for x in size[::-1])
    return rows, columns


def describe_patches(image: Image.Image, grid: tuple[int, int]) -> Floats:
    """Run the model on an RGB image, and give an array of rows by columns by 384."""
    from safetensors.numpy import load_file

    weights: dict[str, Floats] = load_file(locate_model())
    rows, columns = grid

    def project(x: Floats, name: str) -> Floats:
        bias = weights[f"{name}.bias"]
        y: Floats = x @ weights[f"{name}.weight"].reshape(len(bias), -1).T
        y += bias
        return y

    def normalize(x: Floats, name: str) -> Floats:
        y: Floats = x - x.mean(axis=1, keepdims=True)
        y /= np.sqrt((y * y).mean(axis=1, keepdims=True) + 1e-6)
        y *= weights[f"{name}.weight"]
        y += weights[f"{name}.bias"]
        return y

    scaled = image.resize((columns * _PATCH, rows * _PATCH), Image.Resampling.BICUBIC)
    pixels = (np.asarray(scaled, dtype=np.float32) / 255 - _MEAN) / _SPREAD
    patches = pixels.reshape(rows, _PATCH, columns, _PATCH, 3).transpose(0, 2, 4, 1, 3)
    places = weights["embeddings.position_embeddings"][0]
    x = project(patches.reshape(rows * columns, -1), "embeddings.patch_embeddings.projection")
    x = np.vstack([weights["embeddings.cls_token"][0] + places[0], x + _stretch(places[1:], grid)])
    for number in range(_BLOCKS):
        block = f"encoder.layer.{number}"
        y = normalize(x, f"{block}.norm1")
        y = _attend(*(project(y, f"{block}.attention.attention.{n}") for n in _ATTENTION))
        x += (
            project(y, f"{block}.attention.output.dense") * weights[f"{block}.layer_scale1.lambda1"]
        )
        y = project(normalize(x, f"{block}.norm2"), f"{block}.mlp.fc1")
        y *= 0.5 + 0.5 * np.tanh(y * (0.7978846 + 0.0356774 * y * y))  # This is GELU.
        x += project(y, f"{block}.mlp.fc2") * weights[f"{block}.layer_scale2.lambda1"]
    return normalize(x, "layernorm")[1:].reshape(rows, columns, -1)


def _attend(*parts: Floats) -> Floats:
    """Let each patch gather from the others, given its queries, keys and values."""
    results = []
    for query, key, value in zip(*(np.hsplit(part, _HEADS) for part in parts), strict=True):
        scores = query / math.sqrt(query.shape[1]) @ key.T
        scores -= scores.max(axis=1, keepdims=True)
        # Numbers too small for a float would slow the processor many times.
        np.exp(np.maximum(scores, -60, out=scores), out=scores)
        results.append(scores @ value / scores.sum(axis=1, keepdims=True))
    return np.hstack(results)


def _stretch(places: Floats, grid: tuple[int, int]) -> Floats:
    """Stretch the model's code for each place in its square over another grid."""
    down, across = map(_weigh_cubic, grid)
    square = places.reshape(_TRAINED_SIDE, -1)
    stretched: Floats = across @ (down @ square).reshape(grid[0], _TRAINED_SIDE, DEPTH)
    return stretched.reshape(-1, DEPTH)


def _weigh_cubic(count: int) -> Floats:
    """Give the matrix that stretches a row as PyTorch's bicubic filter does. Pillow's differs."""
    places = (np.arange(count) + 0.5) * _TRAINED_SIDE / count - 0.5
    sources = np.arange(-2, _TRAINED_SIDE + 2)
    away = abs(places[:, None] - sources)
    near, far = (1.25 * away - 2.25) * away**2 + 1, -0.75 * (away - 1) * (away - 2) ** 2
    weights = np.select([away < 1, away < 2], [near, far])
    return np.asarray(
        weights @ np.eye(_TRAINED_SIDE)[sources.clip(0, _TRAINED_SIDE - 1)], np.float32
    )
