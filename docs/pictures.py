"""Rebuild the manual's pictures from its own examples. `make pictures` runs this.

Name some pages, such as tutorial.md, to rebuild only theirs.
"""

import contextlib
import io
import os
import sys
import tempfile
from dataclasses import replace
from pathlib import Path

import numpy as np
from font_source_sans_pro import SourceSansPro
from manual import PAGES, PICTURES, Reader, examples
from PIL import Image, ImageChops, ImageDraw, ImageFont, ImageOps

from plotkit import cli
from plotkit.formats.png import write_png
from plotkit.formats.svg.reader import join_as_driven, read_svg
from plotkit.machines.stats import format_duration, measure_drawing
from plotkit.recipe.schema.settings import Plotter
from plotkit.recipe.stored import read_embedded

# In pixels.
RENDERED = 1800
WIDTH, HEIGHT = 900, 330
#: The greatest width and height of those that need more room.
LARGER = {"front.png": (1500, 400), "pen-test.png": (900, 560)}
GAP, TYPE = 10, 16
#: The paper left round the ink, as a share of the ink's longer side.
BORDER = 0.04


def rendered(path: Path) -> tuple[Image.Image, str]:
    """A file as its preview shows it, and a caption with its plot time."""
    if path.suffix == ".png":
        return Image.open(path).convert("RGB"), path.stem
    content = path.read_bytes()
    drawing = join_as_driven(read_svg(content, path.name))
    if embedded := read_embedded(content, path.name):
        drawing = replace(drawing, paper=embedded.recipe["page"]["color"])
    seconds = measure_drawing(drawing, Plotter().profile).seconds
    png = write_png(drawing, 25.4 * RENDERED / max(drawing.size))
    return Image.open(io.BytesIO(png)).convert("RGB"), f"{path.stem} · {format_duration(seconds)}"


def ink_box(sheet: Image.Image) -> tuple[int, int, int, int]:
    paper = Image.new("RGB", sheet.size, sheet.getpixel((2, 2)))
    return ImageChops.difference(sheet, paper).getbbox()


def trimmed(sheets: list[Image.Image]) -> list[Image.Image]:
    """Without their empty paper. Sheets of one size are cut alike, so that they compare."""
    cut = []
    for sheet in sheets:
        boxes = np.array([ink_box(other) for other in sheets if other.size == sheet.size])
        low, high = boxes[:, :2].min(axis=0), boxes[:, 2:].max(axis=0)
        border = round(BORDER * max(high - low))
        low, high = np.maximum(low - border, 0), np.minimum(high + border, sheet.size)
        cut.append(sheet.crop((*low, *high)))
    return cut


def side_by_side(paths: list[Path], width: int, height: int) -> Image.Image:
    sheets, captions = zip(*map(rendered, paths), strict=True)
    sheets = trimmed(sheets)
    shapes = [sheet.width / sheet.height for sheet in sheets]
    gaps = GAP * (len(sheets) - 1)
    height = min(height, round((width - gaps) / sum(shapes)))
    widths = [round(shape * height) for shape in shapes]
    # A picture wider than the page is shown smaller, so its captions must be larger.
    font = ImageFont.truetype(SourceSansPro, round(TYPE * width / WIDTH))
    row = Image.new("RGB", (sum(widths) + gaps, height + round(1.8 * font.size)), "white")
    left = 0
    for sheet, caption, across in zip(sheets, captions, widths, strict=True):
        small = sheet.resize((across - 2, height - 2), Image.Resampling.LANCZOS)
        row.paste(ImageOps.expand(small, 1, "#dddddd"), (left, 0))
        middle = (left + across / 2, (height + row.height) / 2)
        ImageDraw.Draw(row).text(middle, caption, "#333333", font, anchor="mm")
        left += across + GAP
    return row


def save(picture: Image.Image, path: Path) -> None:
    """In as few colours as keep its lines smooth."""
    is_grey = np.ptp(np.asarray(picture), axis=2).max() < 8
    if is_grey:
        greys = picture.convert("L").point(lambda grey: round(round(grey / 255 * 7) / 7 * 255))
        few = greys.quantize(8)
    else:
        few = picture.quantize(32, method=Image.Quantize.MAXCOVERAGE, kmeans=2)
    few.save(path, optimize=True)


def plotkit(args: list[str]) -> None:
    print("  plotkit", *args, flush=True)
    cli.plotkit.main(args, prog_name="plotkit", standalone_mode=False)


def main(chosen: list[str]) -> None:
    os.environ["PLOTKIT_SETTINGS_DIR"] = os.devnull  # A saved machine would change the times.
    for page in PAGES:
        found = examples(page)
        if chosen and page.name not in chosen:
            continue
        while found and not found[-1].pictures:
            found.pop()
        with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
            reader = Reader(plotkit)
            for example in found:
                written = reader.follow(example)
                for name in example.pictures:
                    save(side_by_side(written, *LARGER.get(name, (WIDTH, HEIGHT))), PICTURES / name)


if __name__ == "__main__":
    main(sys.argv[1:])
