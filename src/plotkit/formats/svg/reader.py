"""Read any program's SVG as layers of strokes, which a driver plots as it would plot the file.

A layer has one pen. So a layer of the file that uses several pens becomes several layers with the
same number and codes, of which only the first pauses or waits.
"""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache
from itertools import groupby, pairwise
from typing import NamedTuple
from xml.etree.ElementTree import Element

import numpy as np

from plotkit.drawing import Drawing, Layer, Pen
from plotkit.errors import InputError, say
from plotkit.formats.svg.artwork import Artwork, collect_strokes, read_artwork
from plotkit.formats.svg.document import LABEL
from plotkit.formats.svg.walk import Shape, is_layer
from plotkit.geometry.color import name_pen
from plotkit.geometry.strokes import Strokes, find_bounds, join_consecutive
from plotkit.limits import MAX_LAYERS
from plotkit.machines.labels import Label, list_unused_numbers, read_vpype_number

# If a file has more unlabelled groups than this, they are objects and not layers.
_MOST_PLAIN_LAYERS = 24


class _Group(NamedTuple):
    """A layer of the file, or else a plain group or loose ink that lies between two layers."""

    layers_before: int
    element: Element | None
    #: When the order is kept, a plain group or loose ink may come up several times. This says which
    #: time it is.
    turn: int = 0


_Inks = dict[_Group, list[tuple[Pen, Strokes]]]


def read_svg(content: bytes, source: str) -> Drawing:
    """Read a drawing. `source` is the file's name, for messages."""
    return join_as_driven(build_drawing(read_artwork(content, source), source))


# A batch places the same file on sheet after sheet.
@lru_cache(maxsize=2)
def read_to_place(content: bytes, source: str, tolerance: float) -> Drawing:
    """Read a drawing for a recipe to place, whose own layers replace those of the file.

    Layers whose labels start with % are notes, and are left out at any depth.
    """
    artwork = read_artwork(content, source, tolerance, hairlines=True)
    inked = [(replace(s, layers_before=0), pen) for s, pen in artwork.inked if not s.in_note]
    inks = _sort_ink(replace(artwork, inked=inked), source)
    layers = [
        Layer(source, pen, strokes, label=_get_name(group.element).lstrip())
        for (group, pen), strokes in inks.items()
    ]
    return _put_on_page(artwork, layers, source)


def build_drawing(artwork: Artwork, source: str) -> Drawing:
    """Make a layer for each pen of each group, in the file's order."""
    inks: _Inks = {}
    for (group, pen), strokes in _sort_ink(artwork, source).items():
        inks.setdefault(group, []).append((pen, strokes))
    return _assemble_drawing(artwork, inks, source)


def build_drawing_in_order(artwork: Artwork, source: str) -> Drawing:
    """Start a new layer at each change of group or pen, so that the strokes keep their order."""
    # A driver knows nothing of dashes.
    solid = [(replace(x, dashes=None) if x.dashes else x, pen) for x, pen in artwork.inked]
    inked = _group_shapes(replace(artwork, inked=solid))
    turns = [list(turn) for _, turn in groupby(inked, key=lambda ink: ink[0])]
    changes = sum(a[:2] != b[:2] for a, b in pairwise(inked))
    keeps_pens = changes < MAX_LAYERS
    if len(turns) > MAX_LAYERS:
        raise InputError(
            f"{source} has over {MAX_LAYERS:,} layers and groups, the limit. Ungroup some."
        )
    inks: _Inks = {}
    for number, turn in enumerate(turns):
        group = turn[0][0]
        group = group if is_layer(group.element) else group._replace(turn=number)
        for _, run in groupby(turn, key=lambda ink: ink[1] if keeps_pens else None):
            _, pens, shapes = zip(*run, strict=True)
            if len(strokes := collect_strokes(list(shapes), source)):
                inks.setdefault(group, []).append((pens[0], strokes))
    if not inks:
        raise _explain_empty(artwork, source)
    drawing = _assemble_drawing(artwork, inks, source)
    if keeps_pens:
        return drawing
    return drawing.add_warnings(
        f"{source} changes pen so often that each layer is drawn with its first pen only."
    )


def join_as_driven(drawing: Drawing) -> Drawing:
    """Join each stroke to the one before if it starts where that one ends, as a driver does."""
    layers = (replace(x, strokes=join_consecutive(x.strokes)) for x in drawing.layers)
    return replace(drawing, layers=tuple(layers))


def _assemble_drawing(artwork: Artwork, inks: _Inks, source: str) -> Drawing:
    """Name the pens, label the layers, and put them on the page."""
    named: dict[Pen, Pen] = {}
    names: set[str] = set()
    for pen in dict.fromkeys(pen for own in inks.values() for pen, _ in own):
        named[pen] = replace(pen, name=name_pen(pen.color, names))
        names.add(named[pen].name)
    inks = {group: [(named[pen], lines) for pen, lines in own] for group, own in inks.items()}
    layers = _keep_layers(artwork, inks) if artwork.layers else _number_groups(inks)
    drawing = _put_on_page(artwork, list(layers), source)
    return drawing.add_warnings(*_warn_of_shared_numbers(inks, source))


def _group_shapes(artwork: Artwork) -> list[tuple[_Group, Pen, Shape]]:
    """Find the group that each inked shape belongs to."""
    elements = {shape.layer for shape, _ in artwork.inked}
    plain = {element for element in elements if not (is_layer(element) or _get_name(element))}
    objects = plain if len(plain) > _MOST_PLAIN_LAYERS else set()
    return [
        (_Group(shape.layers_before, None if shape.layer in objects else shape.layer), pen, shape)
        for shape, pen in artwork.inked
    ]


def _sort_ink(artwork: Artwork, source: str) -> dict[tuple[_Group, Pen], Strokes]:
    """Collect the strokes of each pen in each group."""
    shapes: dict[tuple[_Group, Pen], list[Shape]] = {}
    for group, pen, shape in _group_shapes(artwork):
        shapes.setdefault((group, pen), []).append(shape)
    if len(shapes) > MAX_LAYERS:
        raise InputError(
            f"{source} has {len(shapes):,} mixes of layer, colour and width, over the limit of "
            f"{MAX_LAYERS:,}. Give its lines a few colours and widths, one for each pen."
        )
    strokes = {key: collect_strokes(alike, source) for key, alike in shapes.items()}
    if not any(map(len, strokes.values())):
        raise _explain_empty(artwork, source)
    return {key: lines for key, lines in strokes.items() if len(lines)}


def _explain_empty(artwork: Artwork, source: str) -> InputError:
    notes = (note[0].upper() + note[1:] for note in artwork.notes)
    return InputError(" ".join([f"{source} has no lines or dots to draw.", *notes]))


def _keep_layers(artwork: Artwork, inks: _Inks) -> Iterator[Layer]:
    """Make layers that keep the file's numbers and codes, and make each of its stops once."""
    layers = [_Group(number, element) for number, element in enumerate(artwork.layers, 1)]
    stops = [group for group in layers if Label.read(_get_label(group.element)).stops]
    in_order = sorted(dict.fromkeys([*stops, *inks]), key=lambda group: group.layers_before)
    # An empty layer goes with the pen that it prepares for, or else with the last one.
    pen, _ = next(reversed(inks.values()))[-1]
    empties = {}
    for group in reversed(in_order):
        if group in inks:
            pen, _ = inks[group][0]
        else:
            empties[group] = [(pen, Strokes.of([]))]
    for group in in_order:
        text = _get_label(group.element) or str(Label(title=_get_title(group.element)))
        yield from _split_by_pen(text, inks.get(group) or empties[group])


def _number_groups(inks: _Inks) -> Iterator[Layer]:
    """Number the groups of a file that has no layers. A name that holds no command is kept."""
    names = {group: _get_name(group.element) for group in inks}
    kept = {group: name for group, name in names.items() if _can_be_label(name, len(inks[group]))}
    numbers = list_unused_numbers(kept.values())
    for group, by_pen in inks.items():
        if group in kept:
            yield from _split_by_pen(kept[group], by_pen)
            continue
        for pen, strokes in by_pen:
            name = _get_title(group.element)
            if len(by_pen) > 1:
                name = f"{name} {pen.name}"
            yield Layer(name, pen, strokes, str(Label(digits=str(next(numbers)), title=name)))


def _split_by_pen(text: str, by_pen: list[tuple[Pen, Strokes]]) -> Iterator[Layer]:
    """Make a layer for each pen, all with one number. The first keeps the label as typed."""
    label = Label.read(text)
    (pen, strokes), *others = by_pen
    yield Layer(text, pen, strokes, text, pause="asked" if label.pauses else None)
    for pen, strokes in others:
        further = str(label.drop_stops().extend_title(pen.name))
        alone = str(label.extend_title(pen.name))
        yield Layer(further, pen, strokes, further, label_alone=alone)


def _put_on_page(artwork: Artwork, layers: list[Layer], source: str) -> Drawing:
    warnings = tuple(say("{}: {}", source, note) for note in artwork.notes)
    _, _, right, bottom = find_bounds(np.concatenate([layer.strokes.points for layer in layers]))
    size = artwork.size or (max(right, 1), max(bottom, 1))
    drawing = Drawing(size, tuple(layers), artwork.paper, warnings)
    if not drawing.inked:
        raise InputError(
            f"every layer of {source} has a name that starts with %, which marks a note that is "
            "not plotted. Remove the % from one."
        )
    return drawing


def _warn_of_shared_numbers(inks: _Inks, source: str) -> Iterator[str]:
    uses = Counter(read_vpype_number(_get_name(group.element)) for group in inks)
    for number, count in uses.items():
        if number is not None and count > 1:
            yield (
                f"{source}: {count} layers have the number {number} in their labels. They stay "
                "apart here, but vpype would merge them and AxiDraw may plot them together. Give "
                "each its own number."
            )


def _can_be_label(name: str, pens: int) -> bool:
    """Say whether a plain group's name can be its label. With several pens it needs a number."""
    label = Label.read(name)
    return bool(name) and not (label.sign or label.codes) and (pens == 1 or bool(label.digits))


def _get_label(element: Element | None) -> str:
    """Return the label that a driver reads. A driver takes no commands from a plain group."""
    return element.get(LABEL, "") if element is not None and is_layer(element) else ""


def _get_name(element: Element | None) -> str:
    return "" if element is None else element.get(LABEL) or element.get("data-name", "")


def _get_title(element: Element | None) -> str:
    return _get_name(element) or (element is not None and element.get("id")) or "drawing"
