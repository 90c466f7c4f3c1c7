"""Choosing the part of a photo that a portraitist would keep."""

import numpy as np
from scipy import ndimage

from plotkit.draw.sitters.survey import WHOLE, FoundFace, Survey
from plotkit.formats.image.pixels import scale_size
from plotkit.geometry.strokes import Bounds, Flags, Numbers

#: The frame is worked out on this many pixels along the photo's longer side.
FRAMING_SIDE = 300
# In widths of a face, from its middle: how far the frame reaches to each side and below. A group
# is framed more narrowly, so that its faces stay large. A pet shows its chest.
_ALONE, _IN_A_GROUP, _PET = (1.2, 1.55), (0.95, 1.75), (1.8, 2.4)
# In widths of a face: the room round the hair, and the furthest that hair or a hat can reach.
_ROOM, _WIDEST_HEAD = 0.12, 2.6
# In widths of a face: the most room from the middle of a turned face to the frame in front of it.
_LEAD = 1.1
# A column of people is framed no taller than this for its width, as paper is, if they have the
# shoulders to fill it.
_TALLEST_FRAME = 1.4
# A row of people is framed no wider than this for its height, or it would be a strip of heads.
_WIDEST_FRAME = 2.2
# A cut-out with no face gets this share of its longer side as room.
_ROOM_WITHOUT_A_FACE = 0.04


def frame_sitters(survey: Survey, size: tuple[int, int], matte: Numbers | None = None) -> Bounds:
    """Frame the sitters' heads and shoulders. The user's own `matte` replaces the survey's."""
    columns, rows = scale_size(FRAMING_SIDE, size)
    sitter, head, *_ = survey.sample(WHOLE, (columns, rows))
    is_in = (sitter if matte is None else matte) > 0.5
    faces = [x for x in survey.faces if is_in[int(x.y * (rows - 1)), int(x.x * (columns - 1))]]
    if not is_in.any():
        return WHOLE
    if faces:
        is_head = is_in & (head > 0.3)
        wanted = np.any([_find_bust(x, is_in, is_head, len(faces) == 1) for x in faces], axis=0)
        if len(faces) > 1:
            wanted |= _fill_sides(wanted, is_in)
        room = _ROOM * max(face.width for face in faces) * columns
    else:
        wanted, room = is_in, _ROOM_WITHOUT_A_FACE * max(map(np.ptp, np.nonzero(is_in)))
    boxes = np.array([bound_flags(wanted), *(survey.extras if matte is None else ())])
    low, high = boxes[:, :2].min(axis=0), boxes[:, 2:].max(axis=0)
    margin = room / np.array([columns, rows])
    left, top, right, bottom = np.r_[low - margin, high + margin].clip(0, 1).tolist()
    least_height = (right - left) * columns / rows / _WIDEST_FRAME if faces else 0
    return left, top, right, min(max(bottom, top + least_height), 1)


def bound_flags(flags: Flags) -> Bounds:
    """Give the bounds of the flagged cells, as shares of the whole grid."""
    (down, across), (rows, columns) = np.nonzero(flags), flags.shape
    left, right = float(across.min() / columns), float((across.max() + 1) / columns)
    return left, float(down.min() / rows), right, float((down.max() + 1) / rows)


def _find_bust(face: FoundFace, is_in: Flags, is_head: Flags, is_alone: bool) -> Flags:
    rows, columns = is_in.shape
    down, across = np.indices(is_in.shape) + 0.5
    width = max(face.width * columns, 2)
    x, y = (across - face.x * columns) / width, (down - face.y * rows) / width
    side, below = _PET if face.is_animal else _ALONE if is_alone else _IN_A_GROUP
    away = np.hypot(x, y)
    # Whatever joins the head above the eyes is hair, a hat or an ear. Long hair may fade out below.
    is_high = is_in & (away < _WIDEST_HEAD) & ((y < -0.4) | (is_head & (y < 0.7)))
    whole_head = ndimage.binary_propagation(away < 0.5, mask=is_high | (away < 0.5))
    bust: Flags = whole_head | (is_in & (abs(x) < side) & (y > -1) & (y < below))
    if is_alone:
        # A face that is turned lies to one side of its head, and gets room on that side.
        turn = -x[whole_head & (y < 0.5)].mean()
        ahead = x * np.sign(turn)
        bust |= (abs(y) < 0.5) & (ahead > 0) & (ahead < min(0.5 + 2 * abs(turn), _LEAD))
    return bust


def _fill_sides(wanted: Flags, is_in: Flags) -> Flags:
    """Flag the shoulders beside a tall frame, which cost its faces nothing in size."""
    down, across = np.nonzero(wanted)
    y, x = np.indices(is_in.shape)
    is_beside = abs(x - (across.min() + across.max()) / 2) < np.ptp(down) / _TALLEST_FRAME / 2
    sides: Flags = is_in & is_beside & (y >= down.min()) & (y <= down.max())
    return sides
