"""Any chaos game behind one face: vertices, maps, an icon or a flame, given or invented."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from functools import cache, lru_cache

import numpy as np

from plotkit.context import Context
from plotkit.errors import InputError, KeyPath, say, under
from plotkit.formats.flame.recipes import to_transform, transform_data
from plotkit.geometry.chaos import density, icons
from plotkit.geometry.chaos.density import Samples, within
from plotkit.geometry.chaos.engine import Game, Run
from plotkit.geometry.chaos.icons import Icon
from plotkit.geometry.flame import engine as flames
from plotkit.geometry.flame.framing import frame_round
from plotkit.geometry.flame.model import Flame
from plotkit.geometry.invention.flames import invent_flame
from plotkit.geometry.invention.icons import invent_icon
from plotkit.geometry.randomness import Stream
from plotkit.geometry.strokes import Bounds, Indices, Numbers
from plotkit.geometry.symmetry import ONE_COPY, scaling, seen_through, turn, turns
from plotkit.recipe.schema.chaos import Chaos
from plotkit.threads import ahead
from plotkit.tones.games import build_game, game_from_file

ENDLESS = 10**12
# The points that find an icon's or a flame's frame, and how its colours are spread.
_SURVEY = 150_000
_BLOCK = 1 << 18


@dataclass(frozen=True)
class System:
    frame: Bounds
    #: What shows of about so many jumps. The last argument suggests how many to yield at a time.
    play: Callable[[Stream, int, int], Iterator[Samples]]
    #: How hard its density is compressed into a tone, unless the recipe says.
    compression: float
    #: A sample of its colours in order, or None if they are vertices.
    colors: Numbers | None = None
    copies: Numbers = field(default_factory=ONE_COPY.copy)
    #: Whether its frame is a camera's view, which may cut through its copies.
    is_cropped: bool = False

    def first(self, stream: Stream, count: int) -> Samples:
        """Exactly so many of its points."""
        blocks = []
        for block in self.play(stream, ENDLESS, count):
            if len(block.points) > count:
                # From all over the block, whose points may be sorted by their last jump.
                block = block.only(np.sort(np.argsort(stream.take(len(block.points)))[:count]))
            blocks.append(block)
            if not (count := count - len(block.points)):
                break
        return Samples.joined(blocks)

    def tally(
        self, stream: Stream, jumps: int, frame: Bounds, shape: tuple[int, int]
    ) -> tuple[Numbers, Numbers]:
        """For each pixel of a grid over the frame: how many points fell there, and one's colour."""
        return density.tally(ahead(self.play(stream, jumps, _BLOCK)), frame, shape)

    def shaded(self, counts: Numbers, compression: float | None, full: float = 0.03) -> Numbers:
        return density.shaded(
            counts, self.compression if compression is None else compression, full
        )

    def pens(self, colors: Numbers | Indices, count: int) -> Indices:
        """Vertices take the pens in turn. A range of colours is cut into equal shares."""
        if self.colors is None:
            return colors.astype(np.int64) % count
        # The middle of their ranks, for colours that many points share.
        ranks = (
            self.colors.searchsorted(colors, "left") + self.colors.searchsorted(colors, "right")
        ) / 2
        pens: Indices = np.minimum(ranks * count / len(self.colors), count - 1).astype(np.int64)
        return pens


def plan_system(spec: Chaos, context: Context, key: KeyPath) -> Callable[[], System]:
    """What is given is checked now. What the seed invents waits, and is recorded under `key`."""
    if spec.is_invented:
        return cache(lambda: _invented(spec, context, key))
    if spec.flame:
        with under("flame"):
            system = _of_flame(_flame_from_file(spec, context))
    elif spec.ifs:
        system = _of_game(spec, game_from_file(spec, context))
    else:
        system = system_of(spec, context.seed, context.seed_name)
    return lambda: system


def system_of(spec: Chaos, seed: int, name: str) -> System:
    """For a game that needs no file."""
    if spec.is_invented:
        invented = _invent(spec.family, seed, name, spec.symmetry)
        return _of_icon(invented) if isinstance(invented, Icon) else _of_flame(invented)
    if spec.coefficients:
        with under("coefficients"):
            return _of_icon(Icon(spec.coefficients[:5], spec.symmetry or int(spec.coefficients[5])))
    if spec.transforms:
        final = to_transform(spec.final) if spec.final else None
        with under("transforms"):
            return _of_flame(
                Flame(tuple(map(to_transform, spec.transforms)), final, spec.symmetry or 1)
            )
    return _of_game(spec, build_game(spec))


def _invented(spec: Chaos, context: Context, key: KeyPath) -> System:
    invented = _invent(spec.family, context.seed, context.seed_name, spec.symmetry)
    context.found[*key, "symmetry"] = invented.symmetry
    if isinstance(invented, Icon):
        context.found[*key, "coefficients"] = invented.coefficients
    else:
        context.found[*key, "transforms"] = list(map(transform_data, invented.transforms))
    return system_of(spec, context.seed, context.seed_name)


@lru_cache(maxsize=64)  # The preview asks again at every change.
def _invent(family: str, seed: int, name: str, symmetry: int | None) -> Icon | Flame:
    invent = invent_icon if family == "icon" else invent_flame
    return invent(Stream(seed, f"system of {name}"), symmetry)


def _flame_from_file(spec: Chaos, context: Context) -> Flame:
    from plotkit.formats.flame.reader import read_flame, split_reference

    file, name = split_reference(str(spec.flame))
    flame, advice = read_flame(context.read(file), file, name, spec.approximate)
    for words in advice:
        context.warn(words)
    return replace(flame, symmetry=spec.symmetry or flame.symmetry)


def _of_game(spec: Chaos, game: Game) -> System:
    def play(stream: Stream, count: int, block: int) -> Iterator[Samples]:
        run = Run(game, stream, spec.start, spec.skip, spec.lookback)
        for done in range(0, count, block):
            yield Samples(*run.take(min(block, count - done)))

    return System(game.frame, play, compression=0.5)


@lru_cache(maxsize=8)
def _of_icon(icon: Icon) -> System:
    survey = Samples.joined(icons.play(icon, Stream(0, "survey"), _SURVEY))
    _check_spread(
        survey,
        say(
            "The first of its {coefficients} (λ) may be too near zero: try 1.5 to 2.7, or -1.5 "
            "to -2.7"
        ),
    )
    frame = icons.frame_round(survey.points)

    def play(stream: Stream, count: int, _: int) -> Iterator[Samples]:
        return (
            block.only(within(block.points, frame)) for block in icons.play(icon, stream, count)
        )

    colors = np.sort(survey.colors).astype(float)
    copies = turns(icon.symmetry, mirrored=icon.coefficients[4] == 0)
    return System(frame, play, compression=0.15, colors=colors, copies=copies)


def _of_flame(flame: Flame) -> System:
    def shown(stream: Stream, count: int) -> Iterator[Samples]:
        for block in flames.play(flame, stream, count):
            samples = Samples(block.points, block.colors)
            if block.opacities is not None:
                samples = samples.only(stream.take(len(block.points)) < block.opacities)
            yield samples

    survey = Samples.joined(shown(Stream(0, "survey"), _SURVEY))
    _check_spread(
        survey, say("Give it transforms that differ, and at least one whose {opacity} is above 0")
    )
    frame = flames.camera_frame(flame) or frame_round(survey.points, flame.symmetry)
    survey = survey.only(within(survey.points, frame))
    if len(survey.points) < _SURVEY / 1000:
        raise InputError(
            "hardly any of this flame lies in its camera's view. Zoom out or move the camera in "
            "your flame editor."
        )

    def play(stream: Stream, count: int, _: int) -> Iterator[Samples]:
        return (block.only(within(block.points, frame)) for block in shown(stream, count))

    colors = np.sort(survey.colors).astype(float)
    return System(
        frame,
        play,
        compression=0.35,
        colors=colors,
        copies=_copies_of(flame),
        is_cropped=bool(flame.camera),
    )


def _copies_of(flame: Flame) -> Numbers:
    """A final transform bends the symmetry away, and `chaos` weights may skip it."""
    if flame.final or any(transform.chaos for transform in flame.transforms):
        return ONE_COPY
    copies = turns(abs(flame.symmetry), mirrored=flame.symmetry < 0)
    if flame.camera is None:
        return copies
    center, origin = np.array(flame.camera.center), np.zeros(2)
    view = scaling(1, origin, center) @ turn(flame.camera.rotation) @ scaling(1, center, origin)
    return seen_through(copies, view)


def _check_spread(survey: Samples, fix: str) -> None:
    spots = np.unique(survey.points[-5000:].round(6).view(complex))
    if len(spots) < 100:
        raise InputError(say("this game draws only a few points. {}.", fix))
