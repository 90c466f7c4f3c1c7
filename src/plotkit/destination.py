"""Where a sheet's files go."""

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from plotkit.errors import InputError
from plotkit.recipe.schema import Recipe, format_of


@dataclass(frozen=True)
class Destination:
    #: A file for each format. None at all means standard output.
    paths: tuple[Path, ...]
    #: Files that were read and that the user did not name as output.
    protected: frozenset[Path] = frozenset()

    def check(self, paths: Iterable[Path]) -> None:
        for path in paths:
            if path.resolve() in self.protected:
                raise InputError(f"this would overwrite the input {path}. Name the output with -o.")


def names_folder(output: str) -> bool:
    return output.endswith(("/", "\\")) or Path(output).is_dir() or not Path(output).suffix


def destination(
    output: str | None, stem: str, recipe: Recipe, inputs: Iterable[Path]
) -> Destination:
    """What `-o` means for one sheet."""
    protected = frozenset(path.resolve() for path in inputs)
    if output == "-":
        return Destination(())
    if output is not None and not names_folder(output):
        format_of(Path(output))
        return Destination((Path(output),), protected - {Path(output).resolve()})
    paths = (Path(output or "") / f"{stem}.{name}" for name in recipe.output.formats)
    result = Destination(tuple(paths), protected)
    result.check(result.paths)
    return result
