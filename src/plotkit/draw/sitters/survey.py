"""What was found in a photo, and the text in which a recipe records that.

Positions are shares of the whole upright photo's width and height, so a survey holds for any crop.
"""

import base64
import json
import zlib
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import ndimage

from plotkit.errors import InputError
from plotkit.formats.image.pixels import Window
from plotkit.geometry.strokes import Bounds, Numbers

#: A map has a plane for each of these, from 0 to 1. The head includes the face, hair and hat.
PLANES = ("sitter", "head", "face", "eyes")
WHOLE: Bounds = (0, 0, 1, 1)
# A recorded map keeps this many steps from 0 to 1.
_STEPS = 15
MOST_FACES = 100
# No true record has more bytes once it is unpacked, more patches in a row, or a narrower face.
_LONGEST_RECORD, _LONGEST_ROW, _LEAST_SHARE = 200_000, 300, 0.001


class FoundFace(NamedTuple):
    x: float
    y: float
    #: Its width, as a share of the photo's width.
    width: float
    is_animal: bool


class Map(NamedTuple):
    """Where the sitters are in a part of the photo, by planes, rows and columns."""

    window: Bounds
    planes: Numbers

    def sample(self, x: Numbers, y: Numbers) -> Numbers:
        """Read the planes on the grid that has these columns and rows."""
        left, top, right, bottom = self.window
        rows, columns = self.planes.shape[1:]
        down, across = (y - top) / (bottom - top) * rows, (x - left) / (right - left) * columns
        sampled: Numbers = _weigh(down, rows) @ self.planes @ _weigh(across, columns).T
        return sampled


@dataclass(frozen=True, eq=False)
class Survey:
    #: A digest of the photo and of the user's clicks. If it differs, the survey is out of date.
    source: str
    faces: tuple[FoundFace, ...]
    #: One for the whole photo, and perhaps a finer one round the sitters. With nobody, none.
    maps: tuple[Map, ...]
    #: The bounds of each part that a click added, which the frame must hold too.
    extras: tuple[Bounds, ...] = ()

    def sample(self, window: Bounds, size: tuple[int, int]) -> Numbers:
        """Give the planes over a part of the photo, at this width and height."""
        if not self.maps:
            return np.zeros((len(PLANES), size[1], size[0]))
        x, y = (
            window[k] + (np.arange(size[k]) + 0.5) / size[k] * (window[k + 2] - window[k])
            for k in (0, 1)
        )
        planes = self.maps[0].sample(x, y)
        for finer in self.maps[1:]:
            left, top, right, bottom = finer.window
            inside = np.outer((y >= top) & (y <= bottom), (x >= left) & (x <= right))
            planes = np.where(inside, finer.sample(x, y), planes)
        return planes

    def measure_patch(self, window: Bounds) -> float:
        """Give the usual width of a patch in a part of the photo, as a share of the photo's."""
        coarse, fine = self.maps[0], self.maps[-1]
        sides = np.minimum(window[2:], fine.window[2:]) - np.maximum(window[:2], fine.window[:2])
        share = sides.clip(0).prod() / np.subtract(window[2:], window[:2]).prod()
        widths = [(x.window[2] - x.window[0]) / x.planes.shape[2] for x in (coarse, fine)]
        return float(np.interp(share, (0, 1), widths))

    def to_text(self) -> str:
        maps = [
            (x.window, (x.planes.clip(0, 1) * _STEPS).round().astype(int).tolist())
            for x in self.maps
        ]
        content = json.dumps([self.source, self.faces, maps, self.extras], separators=(",", ":"))
        return base64.urlsafe_b64encode(zlib.compress(content.encode(), 9)).decode()

    @staticmethod
    def from_text(text: str) -> "Survey":
        """Read a record. It may come from a stranger's SVG, so its every number is checked."""
        try:
            unpacker = zlib.decompressobj()
            content = unpacker.decompress(base64.urlsafe_b64decode(text), _LONGEST_RECORD)
            source, faces, maps, extras = json.loads(content)
            _require(unpacker.eof and len(faces) <= MOST_FACES and len(maps) <= 2)
            _require(bool(maps) or not faces)
            return Survey(
                str(source),
                tuple(_read_face(*face) for face in faces),
                tuple(_read_map(*each) for each in maps),
                tuple(map(_read_bounds, extras)),
            )
        except (ValueError, TypeError, OverflowError, RecursionError, zlib.error):
            raise InputError(
                "this record is damaged. Remove it, and the sitters will be found again.",
                ("sitters",),
            ) from None


def convert_bounds(bounds: Bounds, size: tuple[int, int]) -> Window:
    """Turn shares of a picture's width and height into whole pixels, at least one each way."""
    left, top, right, bottom = (round(x * side) for x, side in zip(bounds, size * 2, strict=True))
    left, top = min(left, size[0] - 1), min(top, size[1] - 1)
    return left, top, max(right, left + 1), max(bottom, top + 1)


def _require(is_sound: bool) -> None:
    if not is_sound:
        raise ValueError


def _read_face(x: float, y: float, width: float, is_animal: bool) -> FoundFace:
    _require(0 <= x <= 1 and 0 <= y <= 1 and _LEAST_SHARE <= width <= 2)
    return FoundFace(x, y, width, bool(is_animal))


def _read_bounds(numbers: list[float]) -> Bounds:
    left, top, right, bottom = numbers
    _require(0 <= left <= right - _LEAST_SHARE and 0 <= top <= bottom - _LEAST_SHARE)
    _require(right <= 1 and bottom <= 1)
    return left, top, right, bottom


def _read_map(window: list[float], steps: list[object]) -> Map:
    planes = np.array(steps, dtype=float) / _STEPS
    count, rows, columns = planes.shape
    _require(count == len(PLANES) and 0 < min(rows, columns) <= max(rows, columns) <= _LONGEST_ROW)
    _require(bool(((planes >= 0) & (planes <= 1)).all()))
    return Map(_read_bounds(window), planes)


def _weigh(places: Numbers, count: int) -> Numbers:
    """Give the matrix that reads a row of patches smoothly at these places."""
    reads = (
        ndimage.map_coordinates(x, [places - 0.5], order=2, mode="nearest") for x in np.eye(count)
    )
    return np.column_stack(list(reads))
