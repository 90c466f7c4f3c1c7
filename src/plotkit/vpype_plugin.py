"""plotkit's commands for vpype.

vpype imports this at every start, so the rest of plotkit loads only once a command runs. For the
same reason the options are spelled out here, and not made from the schema, which needs pydantic.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

import click
import numpy as np
import vpype
import vpype_cli

from plotkit.errors import PlotkitError

_SIZE = click.option(
    "-s",
    "--size",
    type=vpype_cli.LengthType(),
    default="180mm",
    help="The drawing's longer side (default: 180mm). Its top left is at the origin.",
)
_POINTS = click.option(
    "-n",
    "--points",
    type=vpype_cli.TextType(),
    default="20000",
    help="How many dots (default: 20000).",
)
_GAMMA = click.option(
    "-g", "--gamma", type=vpype_cli.FloatType(), default=1.0, help="Above 1 lightens mid-tones."
)
_EFFORT = click.option(
    "-e",
    "--effort",
    type=vpype_cli.ChoiceType(["fast", "normal", "best"]),
    default="normal",
    help="How hard to search for a quick route (default: normal).",
)


@contextmanager
def _report_as_usage_errors() -> Iterator[None]:
    try:
        yield
    except PlotkitError as error:
        raise click.BadParameter(str(error)) from None


def _scale_to_size(strokes: Any, size: float) -> vpype.LineCollection:
    from plotkit.vpype_model import PX_PER_MM, to_collection

    if not 0 < size < np.inf:
        raise click.BadParameter("the size must be above zero, such as 18cm.")
    return to_collection(strokes.moved(strokes.points * size / PX_PER_MM))


@click.command("sierpinski-curve")
@click.option(
    "-n",
    "--iterations",
    type=vpype_cli.IntegerType(),
    default=7,
    help="How fine the curve is, from 0 to 22 (default: 7).",
)
@click.option(
    "--shape",
    type=vpype_cli.TextType(),
    default="square",
    help="The outline: a name such as circle, or a number of sides.",
)
@_SIZE
@vpype_cli.generator
def sierpinski_curve(iterations: int, shape: str, size: float) -> vpype.LineCollection:
    """Generate a Sierpiński curve.

    Even iterations are round bulbs and odd ones the classic curve, each one closed line.

    Example:

        vpype sierpinski-curve -n 6 -s 15cm layout a4 write bulbs.svg
    """
    from plotkit import api
    from plotkit.geometry.strokes import Strokes, close_loop

    with _report_as_usage_errors():
        return _scale_to_size(
            Strokes.of([close_loop(api.sierpinski_curve(iterations, shape=shape))]), size
        )


@click.command("chaos-game")
@_POINTS
@click.option(
    "--shape",
    type=vpype_cli.TextType(),
    default="triangle",
    help="The game to play, from `plotkit list shapes`.",
)
@click.option(
    "-r",
    "--ratio",
    type=vpype_cli.TextType(),
    help="How much of the way to a corner each jump goes, such as 2/3.",
)
@_SIZE
@vpype_cli.generator
def chaos_game(points: str, shape: str, ratio: str | None, size: float) -> vpype.LineCollection:
    """Generate a chaos-game stipple.

    Each dot is a line 0.05mm long. vpype's own --seed decides them.

    Example:

        vpype -s 7 chaos-game --shape carpet -n 50k fuse route layout a4 write carpet.svg
    """
    from plotkit import api
    from plotkit.geometry.strokes import Strokes

    with _report_as_usage_errors():
        dots = api.chaos_game(shape, points, seed=np.random.randint(2**31), ratio=ratio)  # type: ignore[arg-type]
    return _scale_to_size(Strokes.dots(dots), size)


@click.command()
@click.argument("image", type=vpype_cli.PathType())
@_POINTS
@_GAMMA
@click.option("-i", "--invert", is_flag=True, help="Put the dots in the light parts.")
@_SIZE
@vpype_cli.generator
def stipple(
    image: str, points: str, gamma: float, invert: bool, size: float
) -> vpype.LineCollection:
    """Generate a picture in evenly spread dots.

    Each dot is a line 0.05mm long. vpype's own --seed decides them.

    Example:

        vpype stipple -n 30k photo.jpg layout a4 fuse route write dots.svg
    """
    from plotkit import api
    from plotkit.geometry.strokes import Strokes

    with _report_as_usage_errors():
        seed = np.random.randint(2**31)
        dots = api.stipple(image, points, seed=seed, gamma=gamma, invert=invert)  # type: ignore[arg-type]
    return _scale_to_size(Strokes.dots(dots), size)


@click.command()
@click.argument("image", type=vpype_cli.PathType())
@click.option(
    "-pw",
    "--pen-width",
    type=vpype_cli.LengthType(),
    default="0.3mm",
    help="How wide a line the pen draws (default: 0.3mm).",
)
@click.option(
    "-d",
    "--density",
    type=vpype_cli.FloatType(),
    default=1.0,
    help="How close the strokes lie. Below 1 is paler.",
)
@click.option(
    "--smooth",
    type=vpype_cli.FloatType(),
    default=0.5,
    help="From 0, where strokes follow every hair, to 1, only broad shapes (default: 0.5).",
)
@click.option(
    "-a",
    "--angle",
    type=vpype_cli.AngleType(),
    default=-35.0,
    help="The way strokes run in plain areas, in degrees (default: -35).",
)
@_GAMMA
@click.option(
    "-i", "--invert", is_flag=True, default=None, help="Put the strokes in the light parts."
)
@click.option(
    "--trace/--no-trace",
    default=None,
    help="Draw each line of a scanned drawing once (default: if it is thin lines on paper).",
)
@_SIZE
@vpype_cli.generator
def engrave(image: str, pen_width: float, size: float, **keys: Any) -> vpype.LineCollection:
    """Generate a picture in strokes that follow its folds.

    Example:

        vpype engrave -s 9cm photo.jpg layout a6 route write portrait.svg
    """
    from plotkit import api
    from plotkit.geometry.strokes import Strokes

    with _report_as_usage_errors():
        share = pen_width / size if size > 0 else None
        return _scale_to_size(Strokes.of(api.engrave(image, pen_width=share, **keys)), size)


@click.command("fill-curve")
@click.option(
    "-n",
    "--iterations",
    type=vpype_cli.IntegerType(),
    help="How fine the curve is, from 0 to 22 (default: the finest that keeps its lines apart, "
    "for the layer's pen width or 0.3mm).",
)
@click.option(
    "-r", "--round", type=vpype_cli.FloatType(), default=0.0, help="Round the corners, 0 to 1."
)
@click.option("-k", "--keep", is_flag=True, help="Keep the closed paths too.")
@vpype_cli.layer_processor
def fill_curve(
    lines: vpype.LineCollection, iterations: int | None, round: float, keep: bool
) -> vpype.LineCollection:
    """Fill a layer's closed paths with the Sierpiński curve.

    Each separate piece becomes one closed line. A path inside another is a hole, and open paths
    are left alone.

    Example:

        vpype read logo.svg fill-curve -r 1 route write filled.svg
    """
    from plotkit import api
    from plotkit.geometry.areas import enclose_area
    from plotkit.geometry.strokes import TAP_LENGTH, Strokes, norm
    from plotkit.vpype_model import from_collection, read_pen_width, to_collection

    strokes = from_collection(lines)
    is_closed = (strokes.sizes > 3) & (norm(strokes.ends - strokes.starts) <= TAP_LENGTH)
    area = enclose_area(strokes.take(is_closed))
    if area.is_empty:
        return lines
    with _report_as_usage_errors():
        filled = api.fill_curve(area, iterations, pen_width=read_pen_width(lines), round=round)
    others = [line for line, closed in zip(lines, is_closed, strict=True) if keep or not closed]
    return lines.clone([*others, *to_collection(Strokes.of(filled))])


@click.command()
@_EFFORT
@click.option("-f", "--no-flip", is_flag=True, help="Never draw a line backwards.")
@vpype_cli.layer_processor
def route(lines: vpype.LineCollection, effort: str, no_flip: bool) -> vpype.LineCollection:
    """Order lines for the least pen-up travel.

    Like linesort, but faster and closer to the best route, from the origin and back.

    Example:

        vpype read in.svg route --effort best write out.svg
    """
    from plotkit.optimize.route import route_strokes
    from plotkit.vpype_document import change_lines

    def route_layer(layer: Any) -> Any:
        return replace(layer, strokes=route_strokes(layer.strokes, effort, not no_flip))

    return change_lines(lines, route_layer)


@click.command()
@click.option(
    "-d",
    "--distance",
    type=vpype_cli.LengthType(),
    help="The longest gap to bridge (default: the layer's pen width, or 0.3mm).",
)
@_EFFORT
@vpype_cli.layer_processor
def fuse(lines: vpype.LineCollection, distance: float | None, effort: str) -> vpype.LineCollection:
    """Keep the pen down between dots that touch.

    A dot is a line of 0.05mm or less; other lines are left alone. Follow it with route.

    Example:

        vpype read stipple.svg fuse -d 0.4mm route write out.svg
    """
    from plotkit.geometry.strokes import collapse_taps
    from plotkit.optimize.fuse import fuse_dots
    from plotkit.vpype_document import change_lines
    from plotkit.vpype_model import PX_PER_MM

    def fuse_layer(layer: Any) -> Any:
        reach = layer.pen.width if distance is None else distance / PX_PER_MM
        return replace(layer, strokes=fuse_dots(collapse_taps(layer.strokes), reach, effort))

    return change_lines(lines, fuse_layer)


for _command in (sierpinski_curve, chaos_game, stipple, engrave):
    _command.help_group = "Generators"  # type: ignore[attr-defined]
for _command in (fill_curve, route, fuse):
    _command.help_group = "Operations"  # type: ignore[attr-defined]
