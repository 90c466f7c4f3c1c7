"""Any chaos game, from a recipe's keys: vertices, maps, an icon or a flame."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cache, lru_cache

import numpy as np

from plotkit.draw.chaos import density, flames, icons
from plotkit.draw.chaos import game as games
from plotkit.draw.chaos.density import Samples, within
from plotkit.draw.chaos.flames import frame_round
from plotkit.draw.chaos.game import Game, Run
from plotkit.draw.chaos.icons import Icon
from plotkit.draw.chaos.invention import invent_flame, invent_icon
from plotkit.draw.context import Context
from plotkit.errors import InputError, KeyPath, say, under
from plotkit.formats import ifs
from plotkit.formats.flame.model import Flame, to_transform, transform_data
from plotkit.geometry.polygons import ONE_COPY, scaling, seen_through, turn, turns
from plotkit.geometry.randomness import Stream
from plotkit.geometry.strokes import Bounds, Indices, Numbers
from plotkit.process import ahead
from plotkit.recipe.schema.chaos import Chaos
from plotkit.recipe.schema.region import POLYGONS

# WAS geometry.chaos.systems:
# Well-known affine systems: rows a b c d e f p, with y up.

SYSTEMS: dict[str, tuple[tuple[float, ...], ...]] = {
    # Michael Barnsley's black spleenwort.
    "fern": (
        (0, 0, 0, 0.16, 0, 0, 0.01),
        (0.85, 0.04, -0.04, 0.85, 0, 1.6, 0.85),
        (0.2, -0.26, 0.23, 0.22, 0, 1.6, 0.07),
        (-0.15, 0.28, 0.26, 0.24, 0, 0.44, 0.07),
    ),
    # The Heighway dragon.
    "dragon": ((0.5, -0.5, 0.5, 0.5, 0, 0, 0.5), (-0.5, -0.5, 0.5, -0.5, 1, 0, 0.5)),
    # The Lévy C curve.
    "levy": ((0.5, -0.5, 0.5, 0.5, 0, 0, 0.5), (0.5, 0.5, -0.5, 0.5, 0.5, 0.5, 0.5)),
    "maple": (
        (0.14, 0.01, 0, 0.51, -0.08, -1.31, 0.1),
        (0.43, 0.52, -0.45, 0.5, 1.49, -0.75, 0.35),
        (0.45, -0.49, 0.47, 0.47, -1.62, -0.74, 0.35),
        (0.49, 0, 0, 0.51, 0.02, 1.62, 0.2),
    ),
    "spiral": (
        (0.787879, -0.424242, 0.242424, 0.859848, 1.758647, 1.408065, 0.9),
        (-0.121212, 0.257576, 0.151515, 0.05303, -6.721654, 1.377236, 0.05),
        (0.181818, -0.136364, 0.090909, 0.181818, 6.086107, 1.568035, 0.05),
    ),
}


# WAS tones.games:
# Games of vertices and affine maps, from a recipe's keys.


def build_game(spec: Chaos) -> Game:
    shape = spec.shape or "triangle"
    if spec.maps is not None or shape in SYSTEMS:
        return _affine(spec, spec.maps or SYSTEMS[str(shape)])
    vertices = _vertices(spec)
    count = len(vertices)
    weights = _one_each(spec.weights or (1,) * count, count, "weights")
    degrees = _one_each(
        spec.rotation * count if len(spec.rotation) == 1 else spec.rotation, count, "rotation"
    )
    return _with_rules(
        spec,
        games.vertex_game(vertices, spec.ratio or usual_ratio(spec), weights, degrees),
        count - _has_center(spec),
    )


def usual_ratio(spec: Chaos) -> float:
    return 0.5 if spec.vertices is not None else games.touching_ratio(_sides(spec), _vertices(spec))


def _vertices(spec: Chaos) -> Numbers:
    if spec.vertices is not None:
        return np.array(spec.vertices)
    midpoints, center = spec.midpoints or spec.shape == "carpet", _has_center(spec)
    return games.polygon_vertices(_sides(spec), midpoints, center)


def _sides(spec: Chaos) -> int:
    shape = spec.shape or "triangle"
    return shape if isinstance(shape, int) else POLYGONS.get(shape, 4)


def _has_center(spec: Chaos) -> bool:
    return spec.center or spec.shape == "vicsek"


def game_from_file(spec: Chaos, context: Context) -> Game:
    with under("ifs"):
        file, name = ifs.split_reference(str(spec.ifs))
        entries = ifs.read_entries(context.read(file), file)
        entry = ifs.find_entry(entries, name) if name else entries[0]
        if not name and len(entries) > 1:
            context.warn(
                f"{entry.name!r} is drawn, the first of several entries in the file. Choose "
                f"another with {file}:NAME."
            )
        rows = entry.rows()
        try:
            return _affine(spec, rows)
        except InputError as error:
            raise entry.refusal(f"cannot be played: {str(error).removesuffix('.')}") from None


def _affine(spec: Chaos, rows: Sequence[tuple[float, ...]]) -> Game:
    if spec.weights is not None:
        weights = _one_each(spec.weights, len(rows), "weights")
        rows = [(*row[:6], weight) for row, weight in zip(rows, weights, strict=True)]
    return _with_rules(spec, games.affine_game(tuple(rows)), len(rows))


def _with_rules(spec: Chaos, game: Game, ring_size: int) -> Game:
    if not spec.forbid and not spec.forbid_after_repeat:
        return game
    return games.restricted(game, ring_size, spec.forbid, spec.forbid_after_repeat)


def _one_each(values: Sequence[float], count: int, key: str) -> Numbers:
    if len(values) != count:
        raise InputError(
            f"the game has {count} vertices, and this lists {len(values)} values. Give one for "
            "each vertex.",
            (key,),
        )
    return np.array(values, dtype=float)


# WAS tones.systems:
# Any chaos game behind one face: vertices, maps, an icon or a flame, given or invented.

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
