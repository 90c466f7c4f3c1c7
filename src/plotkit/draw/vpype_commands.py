"""Running the commands of a layer's `vpype:` key on the sheet's document.

Each command is parsed on its own, apart from vpype's command line, so that only those on the
recipe's list can be reached and none of vpype's global options exist.
"""

import math
import random
import shlex
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import click
import numpy as np

from plotkit.draw.context import Context
from plotkit.errors import InputError, suggest
from plotkit.geometry.randomness import Stream
from plotkit.limits import MAX_POINTS
from plotkit.recipe.schema.values import VPYPE_COMMANDS

#: This changes some layers of a document, given by their numbers.
Commands = Callable[[Any, list[int]], None]

_lock = threading.Lock()


def plan_commands(pipeline: str, context: Context) -> Commands:
    """Check the commands now, and give a function that runs them."""
    import vpype_cli

    from plotkit.vpype_document import PackedLines, read_strokes

    with _report_vpype_errors():
        steps = list(_parse_commands(shlex.split(pipeline)))

    def run(document: Any, numbers: list[int]) -> None:
        # The commands see only the layers that they are for, numbered from 1.
        state = vpype_cli.State(document.clone())
        state.document.layers.update(enumerate(document.layers_from_ids(numbers), 1))
        seed = int(Stream(context.seed, f"vpype on {context.seed_name}").take(1)[0] * 2**32)
        with _seed_vpype(seed), _report_vpype_errors():
            for step in steps:
                if not state.document.is_empty():
                    _check_growth(step, state.document)
                    step.command.callback(**step.params)(state)  # type: ignore[misc]
            results = list(map(read_strokes, state.document.layers.values()))
        if not all((np.abs(strokes.points) < 1e9).all() for strokes in results):
            raise InputError(
                "these commands move or enlarge the drawing out of range. Use smaller numbers."
            )
        for number, strokes in zip(numbers, results, strict=True):
            document[number] = PackedLines(strokes, document[number].metadata)

    return run


def _parse_commands(words: list[str]) -> Iterator[click.Context]:
    import vpype_cli

    while words:
        name, *words = words
        if name not in VPYPE_COMMANDS:
            raise InputError(
                f"{name!r} is not allowed in a recipe. {suggest(name, VPYPE_COMMANDS)}"
            )
        step = vpype_cli.cli.commands[name].make_context(
            name, words, allow_extra_args=True, allow_interspersed_args=False, help_option_names=[]
        )
        state = vpype_cli.State()
        step.params = {k: state.preprocess_argument(v) for k, v in step.params.items()}
        words = step.args
        yield step


def _check_growth(step: click.Context, document: Any) -> None:
    """Refuse a command that would make more points than a sheet may have."""
    points = document.segment_count() * step.params.get("count", 1)
    if step.info_name == "squiggles":
        points += document.length() / step.params["quantization"]
    elif step.info_name == "circlecrop":
        points += math.tau * step.params["r"] / step.params["quantization"]
    if points > MAX_POINTS:
        raise InputError(
            f"{step.info_name} would make {points:,.0f} points, over the limit of {MAX_POINTS:,}. "
            "Use fewer passes or a larger quantization (the length of each small step)."
        )


@contextmanager
def _seed_vpype(seed: int) -> Iterator[None]:
    """Seed the global random generators, which vpype uses, and restore them afterwards."""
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
def _report_vpype_errors() -> Iterator[None]:
    try:
        with np.errstate(all="ignore"):
            yield
    except (click.ClickException, ValueError, ArithmeticError, LookupError, TypeError) as error:
        cause = error.format_message() if isinstance(error, click.ClickException) else error
        raise InputError(f"vpype says: {cause} (see `vpype COMMAND --help`).") from None
