"""Rebuild this folder, and the preview's pictures of the examples, from the recipes in configs/."""

import io
import math
import os
from dataclasses import replace
from pathlib import Path

import numpy as np
from PIL import Image

from plotkit.drawing import Drawing
from plotkit.formats.png import write_png
from plotkit.machines.stats import format_duration
from plotkit.recipe.examples import SHOWCASE, find_example, list_examples
from plotkit.recipe.loading import load_one_recipe
from plotkit.recipe.sweep import read_sweep
from plotkit.sheet.export import Sheet
from plotkit.sheet.job import Job

HERE = Path(__file__).parent
THUMBNAILS = HERE.parent / "src/plotkit/preview/static/examples"
# In pixels.
LARGE, SMALL, THUMBNAIL = 1400, 720, 320
ENLARGEMENT = 4
LARGEST_SVG = 60_000
COLUMNS = 4

#: Where each close-up is centred, in shares of the sheet.
CENTRES = {
    "woven": (0.27, 0.27),
    "poster": (0.3, 0.22),
    "gasket": (0.36, 0.52),
    "cloisonne": (0.27, 0.25),
    "hills": (0.6, 0.5),
    "cameo": (0.57, 0.41),
    "medallion": (0.76, 0.33),
    "engraving": (0.5, 0.42),
    "whiskers": (0.39, 0.41),
    "portrait": (0.54, 0.44),
    "folds": (0.36, 0.3),
    "shell": (0.44, 0.36),
    "three-pens": (0.35, 0.29),
    "ammonite": (0.5, 0.42),
    "chalk": (0.495, 0.39),
    "halo": (0.66, 0.34),
    "starter": (0.58, 0.43),
    "veils": (0.56, 0.44),
    "knockout": (0.36, 0.36),
    "monogram": (0.45, 0.48),
    "restricted": (0.5, 0.3),
    "dusk": (0.5, 0.4),
    "wedding": (0.44, 0.26),
}
THEMES = {
    "Curves": "bulb-and-classic triangles stack even-stack odd-stack outlines",
    "Chaos games": "carpet hexagon pentagon vicsek whirl dragon fern nautilus",
    "Cards and prints": "card eclipse tide edition pen-test",
}


def rendered(drawing: Drawing, pixels: int) -> Image.Image:
    """With so many pixels along its long side."""
    dpi = round(25.4 * pixels / max(drawing.size))
    return Image.open(io.BytesIO(write_png(drawing, dpi, False))).convert("RGB")


def side_by_side(sheets: list[Sheet]) -> Image.Image:
    pictures = [rendered(sheet.drawing, LARGE) for sheet in sheets]
    across, gap = min(3, len(pictures)), 24
    width, height = (side + gap for side in pictures[0].size)
    down = math.ceil(len(pictures) / across)
    wall = Image.new("RGB", (across * width - gap, down * height - gap), "white")
    for index, picture in enumerate(pictures):
        wall.paste(picture, (index % across * width, index // across * height))
    return wall


def shrunk(picture: Image.Image, side: int) -> Image.Image:
    copy = picture.copy()
    copy.thumbnail((side, side), Image.Resampling.LANCZOS, reducing_gap=None)
    return copy


def save(picture: Image.Image, name: str) -> None:
    few_colors = picture.quantize(64, method=Image.Quantize.MAXCOVERAGE, kmeans=2)
    few_colors.save(HERE / f"{name}.png", optimize=True)


def close_up(drawing: Drawing, name: str) -> Image.Image:
    side = min(drawing.size) / ENLARGEMENT
    corner = np.multiply(CENTRES[name], drawing.size) - side / 2
    layers = (
        replace(x, strokes=x.strokes.moved(x.strokes.points - corner)) for x in drawing.layers
    )
    return rendered(replace(drawing, size=(side, side), layers=tuple(layers)), SMALL)


def feature(name: str, caption: str, sheet: Sheet, picture: Image.Image) -> str:
    save(shrunk(picture, LARGE), name)
    save(close_up(sheet.drawing, name), f"{name}-close")
    # As shares of the line, so that the two are equally high at any width.
    shape = picture.width / picture.height
    whole, part = (f"{98 * width / (shape + 1):.1f}%" for width in (shape, 1))
    pens = dict.fromkeys(layer.pen for layer in sheet.drawing.layers)
    listed = ", ".join(f"{pen.name} {pen.width:g} mm" for pen in pens)
    size = "{:g} × {:g} mm".format(*sheet.drawing.size)
    return (
        f"## {name.replace('-', ' ').capitalize()}\n\n"
        f'<img src="{name}.png" width="{whole}" alt="{caption}"> '
        f'<img src="{name}-close.png" width="{part}" alt="A close-up of it">\n\n'
        f"{caption}<br>\n{size} · {'Pens' if len(pens) > 1 else 'Pen'}: {listed} · "
        f"{format_duration(sheet.stats.seconds)} · [Recipe](../configs/{name}.yaml)\n"
    )


def cell(name: str, caption: str, sheets: list[Sheet], picture: Image.Image) -> str:
    save(shrunk(picture, SMALL), name)
    links = f"[{name}](../configs/{name}.yaml)"
    svg = sheets[0].encode("svg", [])
    if len(sheets) == 1 and len(svg) <= LARGEST_SVG:
        (HERE / f"{name}.svg").write_bytes(svg)
        links += f" · [SVG]({name}.svg)"
    return f'<img src="{name}.png" width="180" alt="{caption}" title="{caption}"><br>{links}'


def grid(title: str, cells: list[str]) -> str:
    columns = math.ceil(len(cells) / math.ceil(len(cells) / COLUMNS))
    rows = [cells[start : start + columns] for start in range(0, len(cells), columns)]
    lines = ["| " + " | ".join(row) + " |" for row in rows]
    return "\n".join([f"### {title}\n", lines[0], "|:-:" * columns + "|", *lines[1:], ""])


def main() -> None:
    os.environ["PLOTKIT_SETTINGS_DIR"] = os.devnull  # A saved machine would change the times.
    THUMBNAILS.mkdir(exist_ok=True)
    for old in [*HERE.glob("*.png"), *HERE.glob("*.svg"), *THUMBNAILS.iterdir()]:
        old.unlink()
    themed = " ".join(THEMES.values()).split()
    entries = {}
    for name, caption in list_examples().items():
        print(name)
        sheets = [Job(raw).draw() for raw in read_sweep(load_one_recipe(find_example(name)))]
        picture = side_by_side(sheets)
        shrunk(picture, THUMBNAIL).save(THUMBNAILS / f"{name}.webp", quality=78)
        if name in SHOWCASE:
            entries[name] = feature(name, caption, sheets[0], picture)
        elif name in themed:
            entries[name] = cell(name, caption, sheets, picture)
    page = [
        "# Gallery\n",
        "`plotkit init NAME` writes any of these recipes, and `plotkit serve` has them under\n"
        "Examples. The pictures are previews, and times are estimates for an AxiDraw.\n",
        *(entries[name] for name in SHOWCASE),
        "## More\n",
        *(grid(title, [entries[x] for x in names.split()]) for title, names in THEMES.items()),
    ]
    (HERE / "README.md").write_text("\n".join(page), encoding="utf-8")


if __name__ == "__main__":
    main()
