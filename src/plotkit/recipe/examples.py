"""The recipes that come with plotkit: the examples, and the keys for a photograph."""

from pathlib import Path
from typing import Any

from plotkit.errors import InputError, suggest
from plotkit.recipe.schema.values import AUTO

_PACKAGE = Path(__file__).parent.parent
# A wheel carries a copy of configs/; a checkout has the folder itself.
_FOLDER = (
    _PACKAGE / "examples" if (_PACKAGE / "examples").is_dir() else _PACKAGE.parents[1] / "configs"
)
STARTER = "starter"
#: The examples that the gallery and the preview show, with the best first.
SHOWCASE = (
    *("woven", "poster", "gasket", "cameo", "medallion", "cloisonne", "hills", "folds", "shell"),
    *("engraving", "whiskers", "portrait", "chalk", "three-pens", "ammonite", "halo", "starter"),
    *("veils", "knockout", "monogram", "restricted", "dusk", "wedding"),
)


#: The styles of `plotkit photo`, and the kind of layer that draws each.
STYLES = {"engraving": "engrave", "line": "curve", "dots": "stipple"}
PHOTO_PAGE = {"landscape": AUTO, "margin": AUTO}
_TONES = {"background": AUTO, "crop": AUTO, "levels": AUTO, "gamma": AUTO, "sharpen": AUTO}
#: The keys that `plotkit photo` and the preview give a photograph, for each kind of layer.
PHOTO_KEYS: dict[str, dict[str, Any]] = {
    "engrave": _TONES | {"density": AUTO, "smooth": AUTO},
    "curve": _TONES | {"detail": 1, "round": 1},
    "stipple": _TONES | {"join": True, "join_distance": AUTO},
}


def list_examples() -> dict[str, str]:
    """Map each example's name to the first line of its opening comment."""
    return {
        path.stem: path.read_text(encoding="utf-8").partition("\n")[0].removeprefix("# ")
        for path in sorted(_FOLDER.glob("*.yaml"))
    }


def list_example_inputs(recipe: Path) -> list[Path]:
    """List the images and other files that an example names."""
    text = recipe.read_text(encoding="utf-8")
    return [
        path for path in sorted(_FOLDER.iterdir()) if path.suffix != ".yaml" and path.name in text
    ]


def find_example(name: str) -> Path:
    known = list_examples()
    stem = name.lower().removesuffix(".yaml")
    if stem not in known:
        raise InputError(f"there is no example {name!r}. {suggest(stem, known)}")
    return _FOLDER / f"{stem}.yaml"
