"""The record of the sitters in a recipe, and the cache of them on disk."""

import base64
import json
import os
import zlib

import numpy as np
import pytest

from plotkit.draw.sitters.store import PatchCache
from plotkit.draw.sitters.survey import FoundFace, Map, Survey
from plotkit.errors import InputError

FACE, WINDOW, PLANES = [0.5, 0.5, 0.2, False], [0, 0, 1, 1], [[[15]]] * 4


def pack(faces=(FACE,), window=WINDOW, planes=PLANES, maps=1, extras=(), text=None):
    text = text or json.dumps(["", faces, [[window, planes]] * maps, extras])
    return base64.urlsafe_b64encode(zlib.compress(text.encode())).decode()


def test_a_record_gives_back_its_survey():
    planes = np.random.default_rng(0).random((4, 5, 7))
    survey = Survey("abc", (FoundFace(*FACE),), (Map((0, 0, 1, 1), planes),), ((0, 0.1, 0.2, 0.3),))
    again = Survey.from_text(survey.to_text())
    assert (again.source, again.faces, again.extras) == ("abc", survey.faces, survey.extras)
    assert again.sample((0, 0, 1, 1), (7, 5)) == pytest.approx(planes, abs=0.05)
    assert again.to_text() == survey.to_text()
    assert Survey.from_text(pack()).faces == survey.faces


DAMAGED = {
    "words": "not a récord",
    "cut short": pack()[:-8],
    "no width": pack([[0.5, 0.5, 0, False]]),
    "not a number": pack([[float("nan"), 0.5, 0.2, False]]),
    "a crowd": pack([FACE] * 5000),
    "a face with no map": pack(maps=0),
    "many maps": pack(maps=1000),
    "inside out": pack(window=[1, 1, 0, 0]),
    "a long row": pack(planes=[[[0] * 20_000]] * 4),
    "no rows": pack(planes=[[[]]] * 4),
    "three planes": pack(planes=PLANES[:3]),
    "a huge number": pack(planes=[[[10**400]]] * 4),
    "a bad extra": pack(extras=[[0, 0, "1", 1]]),
    "deep": pack(text="[" * 100_000),
    "a bomb": pack(text=" " * 10**6 + "[]"),
}


@pytest.mark.parametrize("name", DAMAGED)
def test_a_damaged_record_is_refused(name):
    with pytest.raises(InputError, match=r"damaged\. Remove it"):
        Survey.from_text(DAMAGED[name])


def test_a_full_shelf_drops_what_has_gone_unused_for_longest(tmp_path, monkeypatch):
    monkeypatch.setenv("PLOTKIT_CACHE_DIR", str(tmp_path))
    shelf = PatchCache("test", 2)
    for time, key in enumerate("ab"):
        shelf.write(key, key.encode())
        os.utime(shelf.folder / key, (time, time))
    shelf.read("a")
    shelf.write("c", b"c")
    assert [shelf.read(key) for key in "abc"] == [b"a", b"", b"c"]
