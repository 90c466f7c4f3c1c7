"""Ganging: laying several pieces on one sheet of larger paper, with marks to cut by."""

from collections import Counter
from dataclasses import dataclass, replace
from itertools import chain, count

import numpy as np

from plotkit.drawing import Drawing, Layer, Pen
from plotkit.errors import Fix, InputError, Key, say
from plotkit.geometry.strokes import Points, Strokes
from plotkit.limits import MAX_PIECES
from plotkit.machines import profiles
from plotkit.sheet.finish.paper import SLACK, list_orientations, shift_layer

# A cut mark is this many mm long, and keeps this far from the pieces and from the paper's edge.
_MARK, _CLEAR, _EDGE = 3.0, 1.0, 2.0


@dataclass(frozen=True)
class Layout:
    """A grid of pieces in the middle of the paper. They lie edge to edge, so one cut parts two."""

    paper: profiles.Size
    piece: profiles.Size
    #: The number of columns, and of rows.
    shape: tuple[int, int]

    @property
    def places(self) -> int:
        return self.shape[0] * self.shape[1]

    @property
    def spare(self) -> Points:
        """The width and the height of the paper that is left over on each side."""
        spare: Points = (np.array(self.paper) - np.multiply(self.piece, self.shape)) / 2
        return spare

    def find_corner(self, place: int) -> Points:
        row, column = divmod(place, self.shape[0])
        corner: Points = self.spare + np.multiply(self.piece, (column, row))
        return corner

    def draw_cut_marks(self, unreached: float = 0) -> Strokes:
        """Draw a mark at both ends of each cut.

        The marks lie beside the pieces if there is room, or else on their edges. They keep off the
        `unreached` mm at the edges of the paper.
        """
        clear = max(_CLEAR, unreached)
        marks = []
        for axis in (0, 1):
            start = max(self.spare[1 - axis] - _CLEAR - _MARK, _EDGE, unreached)
            near = np.array([start, start + _MARK])
            for index in range(self.shape[axis] + 1):
                at = self.spare[axis] + index * self.piece[axis]
                if clear <= at <= self.paper[axis] - clear:
                    ends = (near, self.paper[1 - axis] - near)
                    marks += [np.roll([(at, a), (at, b)], axis, axis=1) for a, b in ends]
        return Strokes.of(marks)


def lay_out_gang(piece: profiles.Size, paper: str) -> Layout:
    """Lay the paper whichever way holds more pieces. Refuse it if none fits, or too many."""
    layouts = (
        Layout(size, piece, (int((size[0] + SLACK) / piece[0]), int((size[1] + SLACK) / piece[1])))
        for size in list_orientations(paper)
    )
    layout = max(layouts, key=lambda layout: layout.places)
    sides = f"{piece[0]:g} x {piece[1]:g} mm"
    if not layout.places:
        raise InputError(
            say(
                "a piece of {} is larger than the {} sheet. Make the page smaller, as in {}, "
                "or cut it into pages with {}.",
                sides,
                paper,
                Fix("page.size", "a6", "--page a6"),
                Key("output.tile.size", typed="--tile"),
            ),
            ("output", "gang"),
        )
    if layout.places > MAX_PIECES:
        raise InputError(
            f"{layout.places:,} pieces of {sides} fit, over the limit of {MAX_PIECES}. "
            "Use smaller paper.",
            ("output", "gang"),
        )
    return layout


def arrange_gang(pieces: list[Drawing], layout: Layout) -> Drawing:
    """Put the pieces in their places. Layers with the same position, label and pen become one."""
    pens: dict[tuple[Pen, int], Pen] = {}
    alike: dict[tuple[int, str | None, Pen], list[Layer]] = {}
    for place, piece in enumerate(pieces):
        shared = _share_pens(piece, pens)
        for position, layer in enumerate(piece.layers):
            pen = shared.get(layer.pen, layer.pen)
            moved = shift_layer(replace(layer, pen=pen), layout.find_corner(place))
            alike.setdefault((position, moved.label, moved.pen), []).append(moved)
    layers = (
        replace(
            group[0],
            strokes=Strokes.concatenate(layer.strokes for layer in group),
            flip=all(layer.flip for layer in group),
            lifts_saved=sum(layer.lifts_saved for layer in group),
            ink_saved=sum(layer.ink_saved for layer in group),
        )
        for _, group in sorted(alike.items(), key=lambda item: item[0][0])
    )
    warnings = dict.fromkeys(warning for piece in pieces for warning in piece.warnings)
    columns, rows = layout.shape
    words = f"The sheet has room for {columns} x {rows} pieces, and holds {len(pieces)}."
    return Drawing(layout.paper, tuple(layers), pieces[0].paper, tuple(warnings), (lambda: words,))


def _share_pens(piece: Drawing, known: dict[tuple[Pen, int], Pen]) -> dict[Pen, Pen]:
    """Map a piece's pens to the sheet's, adding any new ones to `known`.

    Pens in different pieces are one pen if they differ only in name. Within one piece, two names
    are always two pens.
    """
    seen: Counter[Pen] = Counter()
    shared = {}
    for pen in piece.pens:
        ink = replace(pen, name="")
        seen[ink] += 1
        if (ink, seen[ink]) not in known:
            taken = {other.name for other in known.values()}
            numbered = (f"{pen.name}-{number}" for number in count(2))
            name = next(x for x in chain([pen.name], numbered) if x not in taken)
            known[ink, seen[ink]] = replace(pen, name=name)
        shared[pen] = known[ink, seen[ink]]
    return shared
