"""What many tests share: reading plotkit's output without plotkit, and choosing quick cases."""

import re
from itertools import zip_longest
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest

import plotkit

ROOT = Path(__file__).parent.parent
MM = 96 / 25.4
SVG = "{http://www.w3.org/2000/svg}"
LABEL = "{http://www.inkscape.org/namespaces/inkscape}label"


def groups(path):
    return ElementTree.parse(path).getroot().findall(f"{SVG}g")


def labels(path):
    return [group.get(LABEL) for group in groups(path)]


def svg_layers(path):
    """Each layer's strokes, as arrays in mm."""
    return [
        [
            np.array(re.findall(r"-?[\d.]+", part), dtype=float).reshape(-1, 2)
            for element in group
            for part in element.get("d").split("M")[1:]
        ]
        for group in groups(path)
    ]


def layers_of(document):
    return [
        [np.column_stack([line.real, line.imag]) / MM for line in layer]
        for layer in document.layers.values()
    ]


def drawn(*layers, **keys):
    """Each layer's strokes, as arrays in mm, for a recipe with these layers."""
    return layers_of(plotkit.render({"layers": list(layers), **keys}).document)


def length(strokes):
    return sum(np.linalg.norm(np.diff(stroke, axis=0), axis=1).sum() for stroke in strokes)


def extent(strokes):
    points = np.concatenate(strokes)
    return (*points.min(axis=0), *points.max(axis=0))


def few(cases, *kept):
    """Parameters for a test, of which `make test` runs only those kept, or else the first.

    A case is named by its value, or by its first value. `make test-exhaustive` runs the others.
    """
    cases = [case if isinstance(case, tuple) else (case,) for case in cases]
    chosen = [any(x in (case, case[0]) for x in kept) for case in cases] if kept else [True]
    assert any(chosen)
    return [
        pytest.param(*case, marks=() if is_kept else pytest.mark.exhaustive)
        for case, is_kept in zip_longest(cases, chosen)
    ]
