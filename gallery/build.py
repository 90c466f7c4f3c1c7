"""Rebuild this folder's pictures and README.md from the recipes in configs/."""

import io
import tempfile
from pathlib import Path

from PIL import Image

import plotkit
from plotkit.recipe.examples import STARTER, example_path, examples

HERE = Path(__file__).parent
LONG_SIDE = 1200
LARGEST_SVG = 60_000


def compact(png: bytes) -> Image.Image:
    picture = Image.open(io.BytesIO(png)).convert("RGB")
    picture.thumbnail((LONG_SIDE, LONG_SIDE), Image.Resampling.LANCZOS)
    return picture.quantize(64, method=Image.Quantize.MAXCOVERAGE, kmeans=2)


def build(name: str, scratch: Path) -> None:
    plot = plotkit.render(example_path(name))
    png, svg = (plot.save(scratch / f"{name}.{kind}")[0].read_bytes() for kind in ("png", "svg"))
    compact(png).save(HERE / f"{name}.png", optimize=True)
    if len(svg) <= LARGEST_SVG:
        (HERE / f"{name}.svg").write_bytes(svg)


def main() -> None:
    for old in [*HERE.glob("*.png"), *HERE.glob("*.svg")]:
        old.unlink()
    page = [
        "# Gallery\n",
        "`make gallery` rebuilds this page. `plotkit init NAME` writes any of these recipes.\n",
    ]
    with tempfile.TemporaryDirectory() as scratch:
        for name, caption in sorted(examples().items(), key=lambda item: item[0] == STARTER):
            print(name)
            build(name, Path(scratch))
            svg = f" [SVG]({name}.svg)" if (HERE / f"{name}.svg").exists() else ""
            page += [
                f"## {name}\n\n{caption} [Recipe](../configs/{name}.yaml){svg}\n",
                f"    plotkit render configs/{name}.yaml -o out/\n",
                f'<img src="{name}.png" width="600" alt="{caption}">\n',
            ]
    (HERE / "README.md").write_text("\n".join(page), encoding="utf-8")


if __name__ == "__main__":
    main()
