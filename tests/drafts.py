"""Reading what the preview sends to its page."""

import json

from plotkit.preview import drafting


def _start(packed):
    return 4 + int.from_bytes(packed[:4], "little")


def header(packed):
    return json.loads(packed[4 : _start(packed)])


def points(packed):
    return packed[_start(packed) :]


def drafted(studio, text, *edits):
    return header(drafting.edit_and_draw(studio.make_source(text), list(edits), mend=True)[0])
