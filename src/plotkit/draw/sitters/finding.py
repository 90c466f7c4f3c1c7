"""Finding the people and pets in a photo.

A first look takes in the whole photo, and decides who is a sitter. A second look at the sitters
alone gives finer patches.
"""

from collections.abc import Sequence
from contextlib import suppress
from functools import cache, lru_cache
from pathlib import Path

import numpy as np
from scipy import ndimage

from plotkit.draw.sitters.framing import bound_flags, frame_sitters
from plotkit.draw.sitters.hair import find_heads
from plotkit.draw.sitters.looks import Viewing, find_faces, take_look
from plotkit.draw.sitters.people import choose_cast, find_owners, find_part, select_cast
from plotkit.draw.sitters.store import SURVEYS
from plotkit.draw.sitters.survey import MOST_FACES, WHOLE, FoundFace, Map, Survey
from plotkit.errors import InputError
from plotkit.files.inputs import compute_digest
from plotkit.formats.image.pixels import read_image_size
from plotkit.geometry.strokes import Bounds, Flags
from plotkit.recipe.schema.portrait import Touch

# The sitters get a second look if they fill less than this share of the photo.
_SECOND_LOOK = 0.65


def name_source(content: bytes, clicks: Sequence[Touch]) -> str:
    """Digest all that a survey depends on. The brush comes later, so it does not count."""
    places = [(click.keeps, click.points) for click in clicks]
    return compute_digest(repr((compute_digest(content), places)).encode())[:16]


@lru_cache(maxsize=4)
def survey_photo(content: bytes, name: str, clicks: tuple[Touch, ...] = ()) -> Survey:
    """Find the sitters, unless the cache remembers them."""
    key = f"{name_source(content, clicks)}-{_digest_method()}"
    with suppress(InputError):
        return Survey.from_text(SURVEYS.read(key).decode("latin-1"))
    text = _make_survey(content, name, clicks).to_text()
    SURVEYS.write(key, text.encode())
    # Going through the text rounds the maps, so a recorded survey draws the very same picture.
    return Survey.from_text(text)


@cache
def _digest_method() -> str:
    """Digest this package, so that the cache gives no survey that an older release made."""
    files = sorted(Path(__file__).parent.glob("*.*"))
    return compute_digest(b"".join(file.read_bytes() for file in files))[:16]


def _make_survey(content: bytes, name: str, clicks: Sequence[Touch]) -> Survey:
    size, source = read_image_size(content, name), name_source(content, clicks)
    first = take_look(content, name, WHOLE)
    faces = find_faces(first)[:MOST_FACES]
    owners = find_owners(first, faces)
    cast = choose_cast(first, faces, owners, clicks, size[0])
    if not (is_kept := select_cast(first, owners, cast)).any():
        return Survey(source, (), ())
    sitters = tuple(faces[number] for number in sorted(cast.sitters))
    extras = tuple(bound_flags(find_part(first, owners, x)) for x in cast.parts if x.keeps)
    survey = Survey(source, sitters, (_map_sitters(first, sitters, is_kept),), extras)

    left, top, right, bottom = window = _widen_frame(frame_sitters(survey, size))
    if (right - left) * (bottom - top) >= _SECOND_LOOK:
        return survey
    second = take_look(content, name, window, first)
    is_kept = select_cast(second, find_owners(second, faces, (first, owners)), cast)
    finer = find_faces(second)
    sitters = tuple(dict.fromkeys(_match_face(face, finer, first.aspect) for face in sitters))
    return Survey(source, sitters, (*survey.maps, _map_sitters(second, sitters, is_kept)), extras)


def _widen_frame(frame: Bounds) -> Bounds:
    """Add room, and round outwards, so that most clicks leave the second look as it is."""
    corners = np.reshape(frame, (2, 2))
    low, high = corners + np.ptp(corners, axis=0) * [[-0.08], [0.08]]
    rounded = np.r_[np.floor(low * 40), np.ceil(high * 40)] / 40
    left, top, right, bottom = rounded.clip(0, 1).tolist()
    return left, top, right, bottom


def _match_face(face: FoundFace, finer: Sequence[FoundFace], aspect: float) -> FoundFace:
    """Give the same face as the second look measured it, if that saw it."""
    same = (x for x in finer if np.hypot(x.x - face.x, (x.y - face.y) * aspect) < 0.6 * x.width)
    return next(same, face)


def _map_sitters(look: Viewing, faces: Sequence[FoundFace], is_kept: Flags) -> Map:
    # The scores stay where they agree, since they say how much of a patch at the edge is sitter.
    is_edge = ndimage.binary_dilation(is_kept, np.ones((3, 3))) & (look.figure < 0.5)
    sitter = np.where(is_kept, np.where(look.figure > 0.5, look.figure, 0.8), look.figure * is_edge)
    # A lone patch that is misread in a head or a face would be drawn as a blemish.
    head, face = (
        np.maximum(plane, ndimage.median_filter(plane, 3))
        for plane in (find_heads(look, faces, is_kept), look.scores["face"])
    )
    parts = np.array([head, face, 2 * look.scores["eyes"]])
    return Map(look.window, np.array([sitter, *(parts * (is_kept | is_edge))]).clip(0, 1))
