"""File names on the command line, with ~ and wildcards written out as a shell would."""

from pathlib import Path
from typing import Any

import click

from plotkit.errors import InputError
from plotkit.files.names import matches, with_home


class FileName(click.Path):
    """One file. Its reader says what is wrong with it."""

    def __init__(self, path_type: type = Path) -> None:
        super().__init__(path_type=path_type, readable=False, allow_dash=True)

    def convert(self, value: Any, param: Any, ctx: Any) -> Any:
        return super().convert(one_match(str(value)), param, ctx)


def one_match(pattern: str) -> str:
    first, *others = matches(pattern)
    if others:
        raise InputError(f"{pattern} matches {len(others) + 1} files. Name the one to use.")
    return first


def from_home(_: click.Context, __: click.Parameter, output: str | None) -> str | None:
    return output and with_home(output)
