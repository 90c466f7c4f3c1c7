"""Following hair out from the head.

The probe for "head" knows only short hair. The rest of a full or long head of hair would be lit as
clothes are, and would show as a pale halo.
"""

from collections.abc import Sequence

import numpy as np
from scipy import ndimage

from plotkit.draw.sitters.looks import Viewing
from plotkit.draw.sitters.survey import FoundFace
from plotkit.geometry.grids import smoothstep
from plotkit.geometry.strokes import Flags, Numbers

# Patches that are this alike to the known hair may be hair, or surely are. The same is 1.
_ALIKE = 0.25, 0.45
# In widths of a face, from its middle: how far hair can reach, and how far down it fades out.
_REACH, _FADED = 2.5, 1.5
# It fades over this many widths, so that it leaves the picture as softly as the bust does.
_FADE = 0.9
# Round a face with fewer patches across it, each patch holds both hair and clothes.
_FEWEST_PATCHES = 5


def find_heads(look: Viewing, faces: Sequence[FoundFace], is_kept: Flags) -> Numbers:
    """Give how much of each patch is a head, with all of its hair."""
    head = heads = look.scores["head"]
    for face in faces:
        across, down = look.measure_from(face)
        away = np.hypot(across, down)
        hair = is_kept & (head > 0.35) & (look.scores["face"] < 0.2) & (away < 1.3) & (down < 0.4)
        if not hair.any() or face.width < _FEWEST_PATCHES * (look.x[0, 1] - look.x[0, 0]):
            continue
        known, is_near = hair, is_kept & (away < _REACH)
        for _ in range(3):
            usual = look.features[hair].mean(axis=0)
            share = smoothstep(look.features @ usual / np.linalg.norm(usual), *_ALIKE)
            hair = ndimage.binary_propagation(known, mask=is_near & (share > 0.5))
        end = min(_FADED, (1 - face.y) * look.aspect / face.width + 0.1)
        share *= ndimage.binary_dilation(hair)
        share *= np.minimum((end - down) / _FADE, 2 * (_REACH - away)).clip(0, 1)
        heads = np.maximum(heads, share)
    return heads
