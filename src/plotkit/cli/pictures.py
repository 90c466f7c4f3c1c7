"""The commands that draw one picture: photo, engrave, stipple, curve and chaos.

Each only says which layer to draw. `_picture_command` gives it the options and the body that they
share. `photo` has a body of its own, since it takes several pictures.
"""

from collections.abc import Callable
from functools import wraps
from pathlib import Path, PurePath
from typing import Any, NamedTuple

import click

from plotkit.cli.help import Command
from plotkit.cli.options import (
    BATCH,
    LAYER,
    SHEET,
    FileName,
    apply_overrides,
    combine_options,
    layer_options,
    recipe_option,
)
from plotkit.cli.writing import write_photos, write_recipes
from plotkit.errors import InputError, quote
from plotkit.files.kinds import refuse_misplaced
from plotkit.files.names import expand_wildcards, identify_file
from plotkit.recipe.examples import PHOTO_KEYS, PHOTO_PAGE, STYLES
from plotkit.recipe.raw import RawRecipe
from plotkit.recipe.schema.region import CHAOS_SHAPES, CURVE_SHAPES

#: Every picture command's `--help` shows these, after its own.
_MAIN_SHEET_FLAGS = "--output --page --color --pen-width --budget"
_OPTIONAL_IMAGE = click.argument("image", required=False, type=FileName(str))


class _Picture(NamedTuple):
    """What a command asks for, before its options are applied."""

    #: The kind of layer.
    kind: str
    #: The layer's keys. Those that are None are left out.
    keys: dict[str, Any]
    #: The output file's name, if it is not the kind's.
    stem: str | None = None
    page: dict[str, Any] | None = None
    #: Whether there is nothing to draw until the user gives a picture, a tone or a shape.
    needs_subject: bool = False


def _picture_command(main: str, **settings: Any) -> Callable[[Callable[..., _Picture]], Command]:
    """Turn a function that describes a picture into a command that draws and saves it.

    `main` lists those of its own flags that `--help` shows. `settings` go to Click.
    """

    def make_command(describe: Callable[..., _Picture]) -> Command:
        @click.command(cls=Command, main=f"{main} {_MAIN_SHEET_FLAGS}", **settings)
        @SHEET
        @LAYER
        @wraps(describe)
        def draw(output: str | None, quiet: bool, **own: Any) -> None:
            write_recipes([_make_recipe(describe(**own))], output, quiet)

        return draw

    return make_command


def _make_recipe(picture: _Picture) -> RawRecipe:
    kind = picture.kind
    keys = {key: value for key, value in picture.keys.items() if value is not None}
    page = {"page": dict(picture.page)} if picture.page else {}
    raw = RawRecipe({**page, "layers": [{kind: keys}]}, stem=picture.stem or kind, from_flags=True)
    raw = apply_overrides(raw, kind)
    if picture.needs_subject:
        layer = (raw.data.get("layers") or [{}])[0]
        subjects = {"image", "tone", "fill", "shape", "points"} & layer.get(kind, {}).keys()
        if not subjects and not layer.keys() & {"clip", "grid"}:
            raise InputError(
                f"there is nothing to {kind}. Name a picture, or give a gradient with --tone or a "
                "logo with --fill."
            )
    return raw


@click.command(
    cls=Command,
    main=f"--style --background --crop --mask --gamma --paper-color {_MAIN_SHEET_FLAGS}",
)
@click.argument(
    "image",
    nargs=-1,
    required=True,
    type=click.Path(readable=False, allow_dash=True),
)
@click.option(
    "--style",
    type=click.Choice(list(STYLES), case_sensitive=False),
    default="engraving",
    show_default=True,
    help="How to draw it: engraving is short strokes along the picture's contours, line is one "
    "unbroken line, and dots is a stipple.",
)
@click.option(
    "--trace/--no-trace",
    default=None,
    help="For an engraving: take the picture for a drawing or a signature, and draw each of its "
    "lines once.  [default: if it is made of thin lines on paper]",
)
@click.option("--straight", is_flag=True, help="Engrave in straight lines, as suits a house.")
@click.option("--cross", is_flag=True, help="Engrave in straight lines that cross.")
@combine_options(
    # All three styles have these keys. `apply_overrides` moves them to the style's own layer.
    *(
        recipe_option(f"layers.0.engrave.{key}", f"--{key}")
        for key in ("mask", "inks", "shape", "fade")
    ),
    *(
        recipe_option(f"layers.0.engrave.{key}", f"--{key}", default="auto")
        for key in (
            "background",
            "crop",
            "expose",
            "levels",
            "gamma",
            "sharpen",
            "invert",
            "separate",
        )
    ),
)
@LAYER
@BATCH
@SHEET
def photo(
    image: tuple[str, ...],
    style: str,
    trace: bool | None,
    straight: bool,
    cross: bool,
    output: str | None,
    quiet: bool,
    **batch: Any,
) -> None:
    """Turn a photo into a portrait, with the settings chosen for you.

    It finds the people and pets, frames their heads and shoulders, lights each face and leaves the
    background bare. A picture with nobody in it is drawn whole, and a scanned drawing is traced.
    The first use fetches a model of 88 MB; the photo never leaves your computer.

    Each file is named after its photo. Several photos go to a folder (out/ unless -o names one),
    all with the same options. `plotkit init me.svg` writes a recipe that you can change.

    \b
    Examples:
      plotkit photo me.jpg
      plotkit photo me.jpg --style dots --page a6
      plotkit photo me.jpg --background keep --crop none
      plotkit photo me.jpg --color white --paper-color black
      plotkit photo me.jpg --color orange,teal,black
      plotkit photo *.jpg -o prints/
    """
    kind = STYLES[style]
    keys = dict(PHOTO_KEYS[kind])
    if kind == "engrave":
        keys |= {"trace": trace, "straight": straight or None, "cross": cross or None}
    elif straight or cross:
        raise InputError(f"only an engraving has straight lines. Leave out --style {style}.")
    elif trace:
        raise InputError(
            f"--trace needs an engraving, and --style {style} cannot trace a drawing's lines. "
            "Leave out one of the two."
        )
    # A file that is named twice is drawn once.
    names = (name for pattern in image for name in expand_wildcards(pattern))
    recipes = {
        name: _make_recipe(_Picture(kind, {"image": name, **keys}, PurePath(name).stem, PHOTO_PAGE))
        for name in {identify_file(Path(x)): x for x in names}.values()
    }
    if len(recipes) == 1:
        write_recipes(list(recipes.values()), output, quiet, **batch)
    else:
        write_photos(recipes, output, quiet, **batch)


@_picture_command(main="--density --straight --cross --angle --crop --fill --fill-text")
@_OPTIONAL_IMAGE
@layer_options("engrave", without=["image"])
def engrave(image: str | None) -> _Picture:
    """Draw a picture in strokes along its contours, as an engraver would.

    For a portrait, `plotkit photo IMAGE` chooses the settings for you.

    \b
    Examples:
      plotkit engrave photo.jpg --page a6 -o portrait.svg
      plotkit engrave photo.jpg --color orange,teal,black
      plotkit engrave house.jpg --straight --cross
      plotkit engrave --fill-text "&" --fill-font serif
    """
    return _Picture("engrave", {"image": image}, needs_subject=True)


@_picture_command(main="--points --join --mark --crop --gamma --fill --fill-text")
@_OPTIONAL_IMAGE
@layer_options("stipple", count="points", without=["image"])
def stipple(image: str | None) -> _Picture:
    """Draw a picture or a shape in dots, closer where it is darker.

    For a portrait, `plotkit photo IMAGE --style dots` chooses the settings for you.

    \b
    Examples:
      plotkit stipple photo.jpg --join -o dots.svg
      plotkit stipple photo.jpg -n 9000 --mark circle --mark-fill --mark-smallest 0.3
      plotkit stipple --fill-text "&" --fill-font serif --tone linear
    """
    return _Picture("stipple", {"image": image}, needs_subject=True)


@_picture_command(
    main="--iterations --shape --round --weight --gap --image --fill-text",
    context_settings={"allow_extra_args": True},
)
@layer_options("curve", count="iterations")
@recipe_option("layers.0.unbroken", "--unbroken")
def curve() -> _Picture:
    """Fill a shape or draw a picture with one line: the Sierpiński curve.

    An iteration is a level of fineness: each folds the line more tightly than the one before.
    For a portrait, `plotkit photo IMAGE --style line` chooses the settings for you.

    \b
    Examples:
      plotkit curve -n 6 -o bulbs.svg
      plotkit curve -n 1..8 --color navy,crimson --round 0.6 -o stack.png
      plotkit curve -n 14,8,6,4 --weight 0.3,0.8,2,5 --gap 1 --round 1 --page a3
      plotkit curve --grid iterations=1..6 --grid-caption auto
      plotkit curve --image photo.jpg --detail 1 -o portrait.svg
      plotkit curve --image photo.jpg --color teal,orange,black
      plotkit curve --fill-text "&" --fill-font serif --round 1
      plotkit curve --fill logo.svg --tone linear
      plotkit curve --shape circle --tone radial
    """
    for word in click.get_current_context().args:
        refuse_misplaced(word)
        flag = "--shape" if word.lower() in CURVE_SHAPES else "-n"
        raise InputError(f"{quote(word)} needs a flag before it, as in `plotkit curve {flag} ...`.")
    return _Picture("curve", {})


@_picture_command(
    main="--points --seed --shade --engrave --ratio --symmetry --mark",
    epilog=f"SHAPE is one of: {', '.join(CHAOS_SHAPES)}; or a number of sides.",
)
@click.argument(
    "shape",
    required=False,
    shell_complete=lambda _, __, typed: [s for s in CHAOS_SHAPES if s.startswith(typed)],
)
@layer_options("chaos", count="points", without=["shape"])
def chaos(shape: str | None) -> _Picture:
    """Draw a fractal by playing the chaos game, in dots or engraved.

    In the game, a point jumps again and again towards a corner (a vertex) picked at random, and
    leaves a dot where it lands.

    SHAPE picks the game, such as triangle, carpet or fern; all are listed at the end. The shapes
    icon and flame are new designs for every --seed.

    \b
    Examples:
      plotkit chaos -o gasket.svg
      plotkit chaos icon --seed 3 --engrave
      plotkit chaos flame --seed 11 --color navy,teal,gold
      plotkit chaos icon --engrave --grid seed=1..9 --grid-caption auto
      plotkit chaos fern --shade
      plotkit chaos carpet -n 50k --seed 7 --color sienna
      plotkit chaos hexagon -n 2000 --ratio 2/3 --mark circle --mark-size 1.5mm
      plotkit chaos --flame pack.flame:dusk
    """
    refuse_misplaced(shape or "")
    return _Picture("chaos", {"shape": shape})
