"""Drawing one sheet and writing it where `-o` says."""

import sys
from pathlib import Path

from plotkit.atomic import write_files
from plotkit.cli import report
from plotkit.errors import InputError
from plotkit.recipe.draft import Draft
from plotkit.recipe.schema import format_of


def write_sheet(draft: Draft, output: str | None, quiet: bool) -> None:
    recipe = draft.validate()
    if output == "-":
        paths = []
    elif output is None or output.endswith("/") or Path(output).is_dir() or not Path(output).suffix:
        paths = [Path(output or "") / f"{draft.stem}.{name}" for name in recipe.output.formats]
        if any(path.resolve() == Path(draft.source).resolve() for path in paths):
            raise InputError(f"this would overwrite {draft.source}. Name the output with -o.")
    else:
        paths = [Path(output)]
    formats = [format_of(path) for path in paths]

    from plotkit.pipeline import draw

    plot = draw(draft)
    report.warn(plot.warnings)
    if output == "-":
        sys.stdout.buffer.write(plot._encode("svg"))
    write_files({path: plot._encode(name) for path, name in zip(paths, formats, strict=True)})
    if not quiet:
        report.summary(plot._drawing)
        report.written(paths)
