"""The `plotkit` command. It loads vpype, SciPy and Numba only when there is drawing to do."""

import os
import signal
import sys

import click

from plotkit.cli import draw, info, measure, serve
from plotkit.errors import InputError, PlotkitError, printable
from plotkit.version import __version__


@click.group(
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    commands=[
        draw.curve,
        draw.chaos,
        draw.render,
        measure.optimize,
        measure.stats,
        serve.serve,
        info.init,
        info.list_,
        info.schema,
    ],
)
@click.version_option(__version__, message="plotkit %(version)s")
def plotkit() -> None:
    """Sierpiński curves and chaos-game stipples for pen plotters.

    \b
    Examples:
      plotkit curve -n 6 -o bulbs.svg
      plotkit chaos carpet -o carpet.png
      plotkit init card && plotkit render card.yaml
    """


def main() -> None:
    """Run the command, and turn every expected failure into one line and an exit code."""
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # Tidy up as after Ctrl-C.
    try:
        plotkit(prog_name="plotkit")
    except PlotkitError as error:
        click.echo(f"Error: {printable(str(error))}", err=True)
        sys.exit(2 if isinstance(error, InputError) else 1)
    except MemoryError:
        sys.exit("Error: out of memory. Use fewer dots or iterations, or fewer --jobs.")
    except OSError as error:
        # Standard output is full or gone, and Python would try to flush it again at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        sys.exit(f"Error: {printable(str(error))}. Check the place that you are writing to.")
