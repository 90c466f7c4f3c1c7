"""What an AxiDraw or NextDraw driver does with a file of straight lines, without plotkit."""

import math
import re
from collections import Counter
from xml.etree import ElementTree

import numpy as np
from helpers import LABEL, SVG

GROUP_MODE = "{http://www.inkscape.org/namespaces/inkscape}groupmode"
NAMESPACES = (
    'xmlns="http://www.w3.org/2000/svg" '
    'xmlns:inkscape="http://www.inkscape.org/namespaces/inkscape"'
)


def svg(*parts, size=(100, 100), root=None):
    root = root or 'width="{0}mm" height="{1}mm" viewBox="0 0 {0} {1}"'.format(*size)
    style = 'fill="none" stroke="#000000" stroke-width="0.3"'
    return f"<svg {NAMESPACES} {root} {style}>{''.join(parts)}</svg>"


def layer(label, *parts, more=""):
    return f'<g inkscape:groupmode="layer" inkscape:label="{label}" {more}>{"".join(parts)}</g>'


def line(y, color="#000000", width=0.3, length=80):
    return f'<path d="M10,{y} L{10 + length},{y}" stroke="{color}" stroke-width="{width}"/>'


def commands(label):
    """One character at a time: skip, pause, number and codes."""
    rest, found = label, {}
    if rest[:1] in ("%", "!"):
        found[rest[0]], rest = True, rest[1:]
    key = "number"
    while True:
        digits = rest[: len(rest) - len(rest.lstrip("0123456789"))]
        if digits:
            found[key] = int(digits)
        elif key != "number":
            return found
        rest = rest[len(digits) :]
        key, rest = rest[:2].upper(), rest[2:]
        if key not in ("+H", "+S", "+D", "+M", "+G"):
            return found


def events(element, pen=(), current=None):
    """Pauses, delays and ink, in the order that they happen."""
    pen = dict(pen) | {k: element.get(k) for k in ("stroke", "stroke-width") if element.get(k)}
    if element.get("display") == "none":
        return
    if current is None and element.get(GROUP_MODE) == "layer":
        current = commands(element.get(LABEL, ""))
        if "%" in current:
            return
        if "!" in current:
            yield "pause", current.get("number")
        if current.get("+D"):
            yield "delay", current.get("number"), current["+D"]
    if element.tag == f"{SVG}path":
        how = tuple((current or {}).get(key) for key in ("number", "+H", "+S", "+M", "+G"))
        for part in element.get("d").split("M")[1:]:
            points = np.array(re.findall(r"[\d.]+", part), dtype=float).reshape(-1, 2)
            ink = sum(map(math.dist, points, points[1:]))
            yield "ink", (*how, pen["stroke"], float(pen["stroke-width"])), ink
    for child in element:
        yield from events(child, pen, current)


def plot(path):
    """Each stop, and between stops the ink by layer number, codes, colour and width."""
    steps = [Counter()]
    for event in events(ElementTree.parse(path).getroot()):
        if event[0] == "ink":
            steps[-1][event[1]] += round(event[2], 2)
        else:
            steps += [event, Counter()]
    return steps


def ink_by_number(path):
    totals = Counter()
    for step in plot(path)[::2]:
        for (number, *_), ink in step.items():
            totals[number] += ink
    return totals


def stops(path):
    return plot(path)[1::2]
