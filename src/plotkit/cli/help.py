"""Laying out `--help` in sections, with what matters most first."""

from typing import Any

import click

MAIN = "Main options"
OTHER = "Other options"
#: Where each option goes, unless it is one of its command's main ones.
_SECTIONS = {
    "The curve": "--iterations --round --detail --triangles --min-iterations --darkness",
    "Dots": "--points --spacing --shade --compression --stretch --join --join-distance "
    "--mark --mark-size --mark-fill --mark-smallest",
    "Engraved strokes": "--engrave --density --smooth --angle",
    "The rules of the game": "--ratio --midpoints --center --weights --rotation --forbid "
    "--forbid-after-repeat --start --skip",
    "Icons, flames and games of your own": "--symmetry --coefficients --flame --approximate "
    "--ifs --vertices --maps",
    "Adjusting the picture": "--image --crop --levels --gamma --sharpen --invert --trace",
    "Shading without a picture": "--tone --tone-angle --tone-scale --tone-outline",
    "The area to fill": "--shape --fill --fill-colors --fill-rule --fill-text --fill-font",
    "Paper": "--page --landscape --margin --paper-color --dpi",
    "Pens and colours": "--color --pen-width --separate --inks --lookback --split --merge-pens "
    "--pause --registration --refill --refill-overlap",
    "Plotting time": "--budget --effort --fuse --fuse-distance --dedupe --seam --flip --travel",
    "Your plotter": "--plotter --profile --device --yes",
    "Posters, and several cards on a sheet": "--tile --tile-border --tile-overlap --gang",
    "Drawing many sheets": "--jobs --dry-run --force",
}
_NAME_COLUMN = 24


class SectionedCommand(click.Command):
    """`main` names the few options that come first."""

    def __init__(self, *args: Any, main: str, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self._main = main

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        rows = {
            max(param.opts, key=len): row
            for param in self.get_params(ctx)
            if isinstance(param, click.Option) and (row := param.get_help_record(ctx))
        }
        _write(formatter, MAIN, [rows.pop(flag) for flag in self._main.split()])
        for title, flags in _SECTIONS.items():
            _write(formatter, title, [rows.pop(flag) for flag in flags.split() if flag in rows])
        _write(formatter, OTHER, list(rows.values()))


class SectionedGroup(click.Group):
    """Its commands are given, and listed, under titles."""

    def __init__(self, *args: Any, sections: dict[str, list[click.Command]], **kwargs: Any) -> None:
        kwargs["commands"] = [command for section in sections.values() for command in section]
        super().__init__(*args, **kwargs)
        self._sections = sections

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        width = max(map(len, self.commands))
        for title, commands in self._sections.items():
            rows = [(str(each.name), each.get_short_help_str(limit=200)) for each in commands]
            _write(formatter, title, rows, width)
        click.Command.format_options(self, ctx, formatter)


def _write(
    formatter: click.HelpFormatter,
    title: str,
    rows: list[tuple[str, str]],
    width: int = _NAME_COLUMN,
) -> None:
    """Names are padded, so that the descriptions of all sections line up."""
    if rows:
        with formatter.section(title):
            formatter.write_dl([(name.ljust(width), text) for name, text in rows], col_max=width)
