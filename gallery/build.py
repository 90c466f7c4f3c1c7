"""Rebuild this folder's pictures and README.md from the recipes in configs/."""

import io
import math
from pathlib import Path

from PIL import Image

from plotkit.pipeline.job import Job
from plotkit.recipe.examples import STARTER, example_path, examples
from plotkit.recipe.loading import load_one
from plotkit.recipe.sweep import sweep_of

HERE = Path(__file__).parent
LONG_SIDE = 1080
LARGEST_SVG = 60_000


def tiled(pictures: list[Image.Image]) -> Image.Image:
    """An edition's sheets side by side."""
    across, gap = min(3, len(pictures)), 24
    width, height = (side + gap for side in pictures[0].size)
    down = math.ceil(len(pictures) / across)
    wall = Image.new("RGB", (across * width - gap, down * height - gap), "white")
    for index, picture in enumerate(pictures):
        wall.paste(picture, (index % across * width, index // across * height))
    return wall


def build(name: str) -> None:
    sheets = [Job(draft).draw() for draft in sweep_of(load_one(example_path(name)))]
    picture = tiled(
        [Image.open(io.BytesIO(sheet.encode("png", []))).convert("RGB") for sheet in sheets]
    )
    picture.thumbnail((LONG_SIDE, LONG_SIDE), Image.Resampling.LANCZOS)
    few_colors = picture.quantize(64, method=Image.Quantize.MAXCOVERAGE, kmeans=2)
    few_colors.save(HERE / f"{name}.png", optimize=True)
    svg = sheets[0].encode("svg", [])
    if len(sheets) == 1 and len(svg) <= LARGEST_SVG:
        (HERE / f"{name}.svg").write_bytes(svg)


def main() -> None:
    for old in [*HERE.glob("*.png"), *HERE.glob("*.svg")]:
        old.unlink()
    page = [
        "# Gallery\n",
        "`make gallery` rebuilds this page. `plotkit init NAME` writes any of these recipes.\n",
    ]
    for name, caption in sorted(examples().items(), key=lambda item: item[0] == STARTER):
        print(name)
        build(name)
        svg = f" [SVG]({name}.svg)" if (HERE / f"{name}.svg").exists() else ""
        page += [
            f"## {name}\n\n{caption} [Recipe](../configs/{name}.yaml){svg}\n",
            f"    plotkit render configs/{name}.yaml -o out/\n",
            f'<img src="{name}.png" width="600" alt="{caption}">\n',
        ]
    (HERE / "README.md").write_text("\n".join(page), encoding="utf-8")


if __name__ == "__main__":
    main()
