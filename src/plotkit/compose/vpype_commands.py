"""A layer's `vpype:` key.

Each command is parsed on its own, apart from vpype's command line, so that only those on the
recipe's list can be reached and none of vpype's global options exist.
"""

import math
import random
import shlex
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

import click
import numpy as np

from plotkit.compose.setting import MAX_POINTS, Setting
from plotkit.drawing import Drawing, Layer
from plotkit.errors import InputError, suggest
from plotkit.formats.vpype_model import from_collection, to_document
from plotkit.geometry.randomness import Stream
from plotkit.geometry.taps import with_dots
from plotkit.recipe.values import VPYPE_COMMANDS

_lock = threading.Lock()


def plan_commands(
    pipeline: str, page: tuple[float, float], setting: Setting
) -> Callable[[Layer], Layer]:
    import vpype_cli

    with _reported():
        steps = list(_parse(shlex.split(pipeline)))

    def apply(layer: Layer) -> Layer:
        state = vpype_cli.State(to_document(Drawing(page, (layer,))))
        seed = int(Stream(setting.seed, f"vpype on {layer.name}").take(1)[0] * 2**32)
        with _seeded(seed), _reported():
            for step in steps:
                if len(state.document[1]):
                    _check_growth(step, state.document[1])
                    step.command.callback(**step.params)(state)  # type: ignore[misc]
        strokes = from_collection(state.document[1])
        if not (np.abs(strokes.points) < 1e9).all():
            raise InputError("these commands throw the drawing out of range. Check their numbers.")
        return replace(layer, strokes=with_dots(strokes))

    return apply


def _parse(words: list[str]) -> Iterator[click.Context]:
    import vpype_cli

    while words:
        name, *words = words
        if name not in VPYPE_COMMANDS:
            raise InputError(
                f"{name!r} is not allowed in a recipe. {suggest(name, VPYPE_COMMANDS)}"
            )
        context = vpype_cli.cli.commands[name].make_context(
            name, words, allow_extra_args=True, allow_interspersed_args=False, help_option_names=[]
        )
        state = vpype_cli.State()
        context.params = {k: state.preprocess_argument(v) for k, v in context.params.items()}
        words = context.args
        yield context


def _check_growth(step: click.Context, lines: Any) -> None:
    points = (lines.segment_count() + len(lines)) * step.params.get("count", 1)
    if step.info_name == "squiggles":
        points += lines.length() / step.params["quantization"]
    elif step.info_name == "circlecrop":
        points += math.tau * step.params["r"] / step.params["quantization"]
    if points > MAX_POINTS:
        raise InputError(
            f"{step.info_name} would make {points:,.0f} points, over the limit of "
            f"{MAX_POINTS:,}. Use fewer passes or a coarser quantization."
        )


@contextmanager
def _seeded(seed: int) -> Iterator[None]:
    """vpype draws from the global generators. Lend them to it, and hand them back unchanged."""
    with _lock:
        states = random.getstate(), np.random.get_state()
        random.seed(seed)
        np.random.seed(seed)
        try:
            yield
        finally:
            random.setstate(states[0])
            np.random.set_state(states[1])


@contextmanager
def _reported() -> Iterator[None]:
    try:
        with np.errstate(all="ignore"):
            yield
    except (click.ClickException, ValueError, ArithmeticError, LookupError, TypeError) as error:
        cause = error.format_message() if isinstance(error, click.ClickException) else error
        raise InputError(f"vpype says: {cause} (see `vpype COMMAND --help`).") from None
