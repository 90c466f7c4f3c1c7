"""The example recipes that come with plotkit."""

from pathlib import Path

from plotkit.errors import InputError, suggest

_PACKAGE = Path(__file__).parent.parent
# A wheel carries a copy of configs/; a checkout has the folder itself.
FOLDER = (
    _PACKAGE / "examples" if (_PACKAGE / "examples").is_dir() else _PACKAGE.parents[1] / "configs"
)
STARTER = "starter"
#: The best first, for the gallery and the preview.
SHOWCASE = (
    *("medallion", "engraving", "whiskers", "portrait", "folds", "shell", "chalk", "marker"),
    *("three-pens", "ammonite", "halo", "starter"),
    *("veils", "knockout", "monogram", "restricted", "dusk", "wedding"),
)


def examples() -> dict[str, str]:
    """Each example's name, and the first line of its opening comment."""
    return {
        path.stem: path.read_text(encoding="utf-8").partition("\n")[0].removeprefix("# ")
        for path in sorted(FOLDER.glob("*.yaml"))
    }


def example_inputs(recipe: Path) -> list[Path]:
    """The images and other files that an example names."""
    text = recipe.read_text(encoding="utf-8")
    return [
        path for path in sorted(FOLDER.iterdir()) if path.suffix != ".yaml" and path.name in text
    ]


def example_path(name: str) -> Path:
    known = examples()
    stem = name.lower().removesuffix(".yaml")
    if stem not in known:
        raise InputError(f"there is no example {name!r}. {suggest(stem, known)}")
    return FOLDER / f"{stem}.yaml"
