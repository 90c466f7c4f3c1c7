"""The `plotkit` command. It loads NumPy and all that needs it only when there is drawing to do."""

import click

from plotkit.cli import draw, info, measure, report, resume, serve
from plotkit.geometry.kernels import mention_compiling
from plotkit.version import __version__


@click.group(
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    commands=[
        draw.curve,
        draw.chaos,
        draw.stipple,
        draw.render,
        measure.optimize,
        measure.stats,
        resume.resume,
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
    mention_compiling(report.say)
