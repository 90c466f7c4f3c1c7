"""Where a sheet's files go."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from pathlib import Path

from plotkit.errors import InputError
from plotkit.export.naming import safe, same_on_any_system
from plotkit.files.names import identity
from plotkit.recipe.schema.output import Output, format_of


@dataclass(frozen=True)
class Destination:
    #: A file for each format. None at all means standard output.
    paths: tuple[Path, ...]
    #: The files that were read, each by its identity.
    protected: frozenset[object] = frozenset()

    @property
    def formats(self) -> set[str]:
        return {format_of(path) for path in self.paths} or {"svg"}

    def tile(self, number: int) -> "Destination":
        named = (path.with_stem(f"{path.stem}-tile-{number:02}") for path in self.paths)
        return replace(self, paths=tuple(named))

    def overview(self) -> "Destination":
        """For a poster as a whole. Machine code for that would only run off the bed."""
        shown = (path for path in self.paths if format_of(path) in ("svg", "png"))
        return replace(self, paths=tuple(shown))

    def plan(self) -> "Destination":
        named = (path.with_name(f"{path.stem}-plan.png") for path in self.paths[:1])
        return replace(self, paths=tuple(named))

    def files(self, split_by: Iterable[str] = ()) -> dict[Path, str | None]:
        """Each file, and the pen that it holds, or None for the whole sheet."""
        files: dict[Path, str | None] = dict.fromkeys(self.paths)
        taken: dict[str, str] = {}
        for pen in split_by:
            other = taken.setdefault(same_on_any_system(safe(pen)), pen)
            if other != pen:
                raise InputError(
                    f"the pens {other!r} and {pen!r} have such similar names that they would "
                    "share a file. Rename one."
                )
            plotted = (path for path in self.paths if format_of(path) != "png")
            files |= {path.with_stem(f"{path.stem}-{safe(pen)}"): pen for path in plotted}
        for path in files:
            if identity(path) in self.protected:
                raise InputError(
                    f"this would overwrite the input {path}. Name another file with -o."
                )
        return files


def one_file(path: Path, inputs: Iterable[Path]) -> Destination:
    """A file that the user named."""
    if "\0" in str(path):
        raise InputError("a file name cannot hold a null character. Remove it.")
    format_of(path)
    return Destination((path,), frozenset(map(identity, inputs)))


def leaves_name_open(output: str | None) -> bool:
    """Say whether `-o` is missing or a folder, so that plotkit names the files."""
    if output is None or output == "-":
        return output is None
    path = Path(output)
    return path.is_dir() or output.endswith(("/", "\\")) or not (path.suffix or path.exists())


def destination(
    output: str | None, name: str, settings: Output, inputs: Iterable[Path]
) -> Destination:
    """What `-o` means for one sheet."""
    if output == "-":
        if settings.split:
            raise InputError(
                "-o - prints one file, not one for each pen. Name a file with -o, or use "
                "--no-split."
            )
        if settings.tile:
            raise InputError("-o - prints one file, not tiles. Name a file with -o.")
        return Destination(())
    if output is not None and not leaves_name_open(output):
        try:
            return one_file(Path(output), inputs)
        except InputError as error:
            raise InputError(f"{error} For a folder, end it in /.") from None
    paths = (Path(output or "") / f"{name}.{format}" for format in settings.formats)
    return Destination(tuple(paths), frozenset(map(identity, inputs)))
