"""Lay out `--help`, which shows the options that matter most, and `--help-all`.

cloup's option groups are not used. They give an option one fixed group, whereas here it is a main
option of one command and a rare one of another. Importing cloup would also slow every start.
"""

from pkgutil import resolve_name
from typing import Any

import click

MAIN = "Main options"
OTHER = "Other options"
#: The section of `--help-all` for each option, unless it is one of its command's main options.
_SECTIONS = {
    "The curve": "--iterations --round --gap --unbroken --detail --triangles --min-iterations "
    "--darkness",
    "Dots": "--points --spacing --shade --compression --stretch --join --join-distance "
    "--mark --mark-size --mark-fill --mark-smallest",
    "Engraved strokes": "--engrave --density --smooth --angle --straight --cross --outlines",
    "The rules of the game": "--ratio --midpoints --center --weights --rotation --forbid "
    "--forbid-after-repeat --start --skip",
    "Icons, flames and games of your own": "--symmetry --coefficients --flame --approximate "
    "--ifs --vertices --maps",
    "People and pets": "--background --expose --mask",
    "Adjusting the picture": "--image --crop --levels --gamma --sharpen --invert --trace",
    "Shading without a picture": "--tone --tone-angle --tone-scale --tone-outline",
    "The area to fill": "--shape --fill --fill-colors --fill-rule --fill-text --fill-font "
    "--fill-sitters --fill-fit",
    "Frames": "--border --border-weight --border-pen --page-border --page-border-weight --fade",
    "Grids": "--grid --grid-columns --grid-gap --grid-caption --grid-caption-size --grid-font",
    "Paper": "--page --landscape --margin --paper-color --dpi",
    "Pens and colours": "--color --pen-width --weight --separate --inks --lookback --split "
    "--merge-pens --pause --registration --refill --refill-overlap",
    "Plotting time": "--budget --effort --fuse --fuse-distance --dedupe --seam --flip --travel",
    "Your plotter": "--plotter --profile --device --yes",
    "Speeds": "--draw-speed --travel-speed --feed --baud --quick-lift",
    "G-code": "--servo --servo-up --z-up --z-down --start --end",
    "Posters, and several cards on a sheet": "--tile --tile-border --tile-overlap --gang",
    "Drawing many sheets": "--jobs --dry-run --force",
}
_NAME_COLUMN = 24
_HELP_ALL = "plotkit.help_all"


class Command(click.Command):
    """A command whose `--help` shows only the flags in `main`, or all if that is not given."""

    def __init__(self, *args: Any, main: str = "", **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.main_flags = main.split()
        self.params.append(
            click.Option(
                ["--help-all"],
                is_flag=True,
                is_eager=True,
                expose_value=False,
                callback=_show_full_help,
                hidden=True,  # The last line of `--help` names it, where there is more to see.
            )
        )

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        if not self.main_flags:
            super().format_options(ctx, formatter)
            return
        rows = {
            max(param.opts, key=len): row
            for param in self.get_params(ctx)
            if isinstance(param, click.Option) and (row := param.get_help_record(ctx))
        }
        _write_section(formatter, MAIN, [rows.pop(flag) for flag in self.main_flags])
        if wants_full_help(ctx):
            for title, flags in _SECTIONS.items():
                _write_section(formatter, title, [rows.pop(x) for x in flags.split() if x in rows])
            _write_section(formatter, OTHER, list(rows.values()))

    def format_epilog(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        super().format_epilog(ctx, formatter)
        if self.main_flags and not wants_full_help(ctx):
            formatter.write_paragraph()
            formatter.write_text(f"For every option, in full: {ctx.command_path} --help-all")


class Group(Command, click.Group):
    """A group whose commands are listed under titles, and loaded only when they are wanted.

    Each command is given as its module in this package and its function, as in `svgs:stats`.
    """

    def __init__(self, *args: Any, sections: dict[str, list[str]], **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self._sections = sections
        places = (place for section in sections.values() for place in section)
        self._places = {place.partition(":")[2].rstrip("_"): place for place in places}

    def list_commands(self, ctx: click.Context) -> list[str]:
        return sorted(self._places)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        # For an unknown name all are loaded, so that Click can suggest the nearest.
        for name in [cmd_name] if cmd_name in self._places else self._places:
            self.add_command(_load_command(self._places[name]))
        return super().get_command(ctx, cmd_name)

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        width = max(map(len, self._places))
        for title, places in self._sections.items():
            commands = map(_load_command, places)
            rows = [(str(each.name), each.get_short_help_str(limit=200)) for each in commands]
            _write_section(formatter, title, rows, width)
        click.Command.format_options(self, ctx, formatter)


def _load_command(place: str) -> Command:
    command: Command = resolve_name(f"plotkit.cli.{place}")
    return command


def wants_full_help(context: click.Context) -> bool:
    return _HELP_ALL in context.meta


def _show_full_help(context: click.Context, _: click.Parameter, is_given: bool) -> None:
    if is_given and not context.resilient_parsing:
        context.meta[_HELP_ALL] = True
        click.echo(context.get_help(), color=context.color)
        context.exit()


def _write_section(
    formatter: click.HelpFormatter,
    title: str,
    rows: list[tuple[str, str]],
    width: int = _NAME_COLUMN,
) -> None:
    """Pad the names to one width, so that the descriptions of all sections line up."""
    if rows:
        with formatter.section(title):
            formatter.write_dl([(name.ljust(width), text) for name, text in rows], col_max=width)
