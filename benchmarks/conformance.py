"""The SVG reader against resvg, on the files of resvg's test suite.

resvg paints each file. The reader's strokes are the same as that picture when

- the pages are of one size, and the paper's colour is in the picture unless it is white;
- every edge in the picture is within a pen's reach of a stroke, so nothing is missing;
- every point of a stroke is that near an edge and the pen's colour, so nothing is extra.

A filled shape thus matches its outline, and that warning excuses nothing. A warning excuses a
difference only if the two are the same once what it names is taken out of the comparison.
"""

import io
import re
from collections import Counter
from itertools import groupby

import numpy as np
import resvg_py
from PIL import Image, ImageColor, ImageDraw
from scipy import ndimage
from scipy.spatial import KDTree

from benchmarks.measuring import show
from plotkit import InputError
from plotkit.formats.svg.artwork import collect_strokes, read_artwork
from plotkit.formats.svg.logo.painting import build_font_options

ZOOM = 4
PIXELS_PER_MM = ZOOM * 96 / 25.4
#: In the picture's pixels, so three quarters of one of the file's own.
SLACK = 3
MARGIN = 8

#: Words of a warning, and the CSS that takes what it names out of resvg's picture.
RESTYLED = {
    "text elements": "text { display: none }",
    "images": "image { display: none }",
    "markers": "* { marker: none }",
    "filters": "* { filter: none }",
    "partial opacity": "* { opacity: 1; fill-opacity: 1; stroke-opacity: 1 }",
    "without the fill": "[stroke] { fill: none }",
}
#: Words of a warning, and the change to the file's text that does the same.
REWRITTEN = {
    "gradients": (r'(fill|stroke)="url\([^"]*"', r'\1="black"'),
    "patterns": (r'(fill|stroke)="url\([^"]*"', r'\1="black"'),
    "measures of a font": (
        r'"([\d.]+)(ch|lh)"',
        lambda match: f'"{float(match[1]) * {"ch": 0.5, "lh": 1.2}[match[2]]}em"',
    ),
}
#: Words of a warning that owns up to extra ink. Nothing may be missing.
EXTRA_INK = ("drawn as dots", "fills hide nothing", "unlike in a browser", "inner edges")

#: Where resvg and Chromium disagree: why, and the length in pixels of Chromium's first shape.
BROWSERS_DIFFER = {
    "clipPath-circle-shorthand": ("resvg ignores CSS shapes", 160 * np.pi),
    "clipPath-circle-shorthand-with-stroke-box": ("resvg ignores CSS shapes", 8 * np.sqrt(1300)),
    "rect-rem-values": ("resvg has no rem", 4 * 4.3 * 32),
    "rect-vmin-and-vmax-values": ("resvg has no vmin or vmax", 4 * 60),
    "style-attribute-non-presentational-attribute": ("resvg takes no sizes from CSS", 4 * 160),
    "style-non-presentational-attribute": ("resvg takes no sizes from CSS", 4 * 160),
    "symbol-with-transform": ("resvg ignores a symbol's transform", 320 + 640 / np.sqrt(3)),
}


def run(folder):
    verdicts = {path.stem: verdict(path) for path in sorted(folder.glob("*.svg"))}
    counts = Counter(kind for kind, _ in verdicts.values())
    show("files", str(len(verdicts)))
    for kind in ("same", "warned", "as browsers, not resvg", "refused"):
        show(kind, str(counts[kind]))
    show("silent differences", str(counts["silent"]), "0", not counts["silent"])
    for name, (kind, reason) in sorted(verdicts.items(), key=lambda item: item[1]):
        if kind != "same":
            print(f"    {kind}: {name}: {reason}")


def verdict(path):
    try:
        artwork = read_artwork(path.read_bytes(), path.name)
        inks = [(pen, collect_strokes([shape], path.name)) for shape, pen in artwork.inked]
    except InputError as error:
        return "refused", str(error)
    notes = " ".join(artwork.notes)
    try:
        picture = painted(path)
    except ValueError:
        if invalid := re.search(r"not valid[^.]*|SVG namespace", notes):
            return "warned", f"resvg refuses it; {invalid[0]}"
        return "silent", "resvg refuses it"
    faults = differences(picture, artwork, inks)
    if not faults:
        return "same", ""
    if path.stem in BROWSERS_DIFFER:
        reason, length = BROWSERS_DIFFER[path.stem]
        drawn = inks[0][1].steps.sum() * PIXELS_PER_MM / ZOOM if inks else 0
        if abs(drawn - length) < 0.5:
            return "as browsers, not resvg", reason
    named = [words for words in RESTYLED | REWRITTEN if words in notes]
    if named:
        faults = differences(painted(path, named), artwork, inks)
    if "extra ink" in faults and (extra := [words for words in EXTRA_INK if words in notes]):
        faults.remove("extra ink")
        named += extra
    return ("silent", ", ".join(faults)) if faults else ("warned", ", ".join(named))


def painted(path, taken_out=()):
    # A pen is round, so the spike of a mitred corner is no part of the geometry.
    css = ["* { stroke-linejoin: round }", *(RESTYLED.get(words, "") for words in taken_out)]
    text = path.read_text(encoding="utf-8", errors="replace")
    for words in REWRITTEN.keys() & taken_out:
        text = re.sub(*REWRITTEN[words], text)
    # The suite's text is in Noto Sans, for which the reader has the same stand-in.
    fonts = build_font_options() | {"serif_family": "Source Sans Pro", "log_information": False}
    png = resvg_py.svg_to_bytes(
        text,
        zoom=ZOOM,
        dpi=96,
        background="white",
        style_sheet=" ".join(css),
        languages=["en"],
        **fonts,
    )
    return Image.open(io.BytesIO(png)).convert("RGB")


def differences(picture, artwork, inks):
    if (
        artwork.size
        and np.abs(np.multiply(artwork.size, PIXELS_PER_MM) - picture.size).max() > ZOOM
    ):
        return ["another page"]
    # Paper all round gives an edge to a shape that ends with the page.
    sheet = Image.new("RGB", tuple(side + 2 * MARGIN for side in picture.size), artwork.paper)
    sheet.paste(picture, (MARGIN, MARGIN))
    pixels = np.asarray(sheet, dtype=np.int16)
    on_page = np.pad(np.ones(picture.size[::-1], dtype=bool), MARGIN)
    edges = edges_in(pixels)
    judged = ndimage.binary_erosion(on_page, iterations=2) if overruns(picture, inks) else on_page
    unexplained, extra = np.argwhere(edges & judged), False
    above = np.zeros_like(on_page)
    for pen, run in groupby(reversed(inks), key=lambda ink: ink[0]):
        ink = centre_lines([line for _, strokes in run for line in strokes], sheet.size)
        reach = pen.width * PIXELS_PER_MM / 2 + SLACK
        unexplained = out_of_reach(unexplained, ink, reach)
        # A stroke that a later one runs along shows in that one's colour.
        for evidence in (edges, has_color(pixels, pen.color) | above):
            extra |= len(out_of_reach(np.argwhere(ink & on_page), evidence, reach)) > 0
        above |= ink
    wrong_paper = artwork.paper != "#ffffff" and not has_color(pixels, artwork.paper)[on_page].any()
    found = {"missing ink": len(unexplained), "extra ink": extra, "other paper": wrong_paper}
    return [fault for fault, present in found.items() if present]


def centre_lines(lines, size):
    image = Image.new("1", size)
    draw = ImageDraw.Draw(image)
    for line in lines:
        points = (line * PIXELS_PER_MM + MARGIN).ravel().tolist()
        draw.line(points + points[-2:], fill=1)
    return np.asarray(image)


def has_color(pixels, color):
    return np.abs(pixels - ImageColor.getrgb(color)).max(axis=2) < 40


def edges_in(pixels):
    down = np.abs(pixels - np.roll(pixels, 1, axis=0))
    across = np.abs(pixels - np.roll(pixels, 1, axis=1))
    return (np.maximum(down, across) > 25).any(axis=2)


def overruns(picture, inks):
    """Whether ink leaves the page, so that the page's edge cuts the picture where no stroke is."""
    points = [strokes.points * PIXELS_PER_MM for _, strokes in inks]
    return any(((part < -1) | (part > np.add(picture.size, 1))).any() for part in points)


def out_of_reach(points, mask, reach):
    """The points that are further than this from the mask."""
    points = points[~mask[tuple(points.T)]]
    rim = np.argwhere(mask & ~ndimage.binary_erosion(mask))
    return points[KDTree(rim).query(points)[0] > reach] if len(rim) else points
