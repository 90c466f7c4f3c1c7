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
from plotkit.geometry.strokes import Bounds, Numbers

#: A map has a plane for each of these, from 0 to 1. The head includes the face, hair and hat.
PLANES = ("sitter", "head", "face", "eyes")
WHOLE: Bounds = (0, 0, 1, 1)
# A recorded map keeps this many steps from 0 to 1.
_STEPS = 15
_LONGEST_RECORD = 200_000


class Face(NamedTuple):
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
    faces: tuple[Face, ...]
    #: One for the whole photo, and perhaps a finer one round the sitters. With nobody, none.
    maps: tuple[Map, ...]

    def sample(self, window: Bounds, size: tuple[int, int]) -> Numbers:
        """Give the planes over a part of the photo, at this width and height."""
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

    def to_text(self) -> str:
        maps = [(x.window, (x.planes.clip(0, 1) * _STEPS).round().astype(int)) for x in self.maps]
        content = [self.source, self.faces, [(window, x.tolist()) for window, x in maps]]
        packed = zlib.compress(json.dumps(content, separators=(",", ":")).encode(), 9)
        return base64.urlsafe_b64encode(packed).decode()

    @staticmethod
    def from_text(text: str) -> "Survey":
        try:
            packed = base64.urlsafe_b64decode(text)
            source, faces, maps = json.loads(
                zlib.decompressobj().decompress(packed, _LONGEST_RECORD)
            )
            survey = Survey(
                str(source),
                tuple(Face(float(x), float(y), float(w), bool(a)) for x, y, w, a in faces),
                tuple(Map(tuple(w), np.array(x, dtype=float) / _STEPS) for w, x in maps),
            )
            if survey.maps and not np.isfinite(survey.sample(WHOLE, (2, 2)).reshape(4, 2, 2)).all():
                raise ValueError
        except (ValueError, TypeError, ArithmeticError, zlib.error):
            raise InputError(
                "this record is damaged. Remove it, and the sitters will be found again.",
                ("sitters",),
            ) from None
        return survey


def _weigh(places: Numbers, count: int) -> Numbers:
    """Give the matrix that reads a row of patches smoothly at these places."""
    reads = (
        ndimage.map_coordinates(x, [places - 0.5], order=2, mode="nearest") for x in np.eye(count)
    )
    return np.column_stack(list(reads))
