"""Laying several pieces on one sheet of larger paper."""

from collections import Counter
from dataclasses import dataclass, replace
from itertools import count

import numpy as np

from plotkit.drawing import Drawing, Layer, Pen
from plotkit.errors import Fix, InputError, Key, say
from plotkit.geometry.strokes import Points, Strokes
from plotkit.limits import MAX_PIECES
from plotkit.machines.labels import Label, unused_numbers
from plotkit.machines.profiles import Profile
from plotkit.recipe.schema.parsing import PAPERS, paper_size

# WAS finish.pages:
# What tiles and gangs share: other paper, laid either way, with marks of its own.

Size = tuple[float, float]
# Lengths that differ by less than a file can tell are the same.
SLACK = 0.001


def either_way(paper: str) -> list[Size]:
    size = paper_size(paper)
    return [size, size[::-1]]


def as_loaded(drawing: Drawing, paper: str, profile: Profile) -> Drawing:
    """Paper given by its sides lies as given. A named one turns if the plotter needs that."""
    width, height = drawing.size
    if paper in PAPERS:
        across, down = profile.room
        lies_across_the_bed = (width - height) * (across - down) < 0
        must_turn = lies_across_the_bed and not profile.turns_page
    else:
        must_turn = drawing.size != paper_size(paper)
    if not must_turn:
        return drawing

    def turned(layer: Layer) -> Layer:
        x, y = layer.strokes.points.T
        return replace(layer, strokes=layer.strokes.moved(np.column_stack([y, width - x])))

    return replace(drawing, size=(height, width), layers=tuple(map(turned, drawing.layers)))


def with_marks(drawing: Drawing, name: str, marks: Strokes) -> Drawing:
    """As a last layer, in the pen that is in the plotter by then."""
    last = drawing.inked[-1]
    layer = Layer(name, last.pen, marks, flip=last.flip)
    if any(other.label is not None for other in drawing.layers):
        number = next(unused_numbers(other.label or "" for other in drawing.layers))
        label = Label("", str(number), Label.read(last.label).pen_codes, name)
        layer = replace(layer, label=str(label))
    return replace(drawing, layers=(*drawing.layers, layer))


# WAS finish.gang:
# Laying several pieces on one sheet of larger paper.

# In mm: a mark's length, and how far it keeps from the pieces and from the paper's edge.
_MARK, _CLEAR, _EDGE = 3.0, 1.0, 2.0


@dataclass(frozen=True)
class Layout:
    """Pieces edge to edge, so that one cut parts two, in the middle of the paper."""

    paper: Size
    piece: Size
    #: Columns and rows.
    shape: tuple[int, int]

    @property
    def places(self) -> int:
        return self.shape[0] * self.shape[1]

    @property
    def spare(self) -> Points:
        """The paper left over on each side."""
        spare: Points = (np.array(self.paper) - np.multiply(self.piece, self.shape)) / 2
        return spare

    def corner(self, place: int) -> Points:
        row, column = divmod(place, self.shape[0])
        corner: Points = self.spare + np.multiply(self.piece, (column, row))
        return corner

    def cut_marks(self, unreached: float = 0) -> Strokes:
        """At both ends of each cut: beside the pieces if there is room, or else on their edges.

        They keep off the `unreached` mm at the edges of the paper.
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


def layout_for(piece: Size, paper: str) -> Layout:
    layouts = (
        Layout(size, piece, (int((size[0] + SLACK) / piece[0]), int((size[1] + SLACK) / piece[1])))
        for size in either_way(paper)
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


def ganged(pieces: list[Drawing], layout: Layout) -> Drawing:
    """Layers that have the same position, label and pen in their pieces become one."""
    pens: dict[tuple[Pen, int], Pen] = {}
    alike: dict[tuple[int, str | None, Pen], list[Layer]] = {}
    for place, piece in enumerate(pieces):
        shared = _shared_pens(piece, pens)
        for position, layer in enumerate(piece.layers):
            strokes = layer.strokes.moved(layer.strokes.points + layout.corner(place))
            moved = replace(layer, strokes=strokes, pen=shared.get(layer.pen, layer.pen))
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


def _shared_pens(piece: Drawing, known: dict[tuple[Pen, int], Pen]) -> dict[Pen, Pen]:
    """Between pieces a pen goes by its ink. Within one piece, two names are two pens."""
    seen: Counter[Pen] = Counter()
    shared = {}
    for pen in piece.pens:
        ink = replace(pen, name="")
        seen[ink] += 1
        if (ink, seen[ink]) not in known:
            taken = {other.name for other in known.values()}
            numbered = (f"{pen.name}-{number}" for number in count(2))
            name = (
                pen.name if pen.name not in taken else next(n for n in numbered if n not in taken)
            )
            known[ink, seen[ink]] = replace(pen, name=name)
        shared[pen] = known[ink, seen[ink]]
    return shared
