"""From a recipe's keys to a `System`: any chaos game, behind one interface.

It may be a game of vertices or of affine maps (`game.py`), an icon (`icons.py`) or a flame
(`flames.py`). It may be given in the recipe, read from a file, or invented by the seed.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cache, lru_cache

import numpy as np

from plotkit.draw.chaos import flames, icons
from plotkit.draw.chaos.density import FINE_BLACK, Samples, shade_counts, tally_points
from plotkit.draw.chaos.game import (
    Game,
    Run,
    find_touching_ratio,
    forbid_vertices,
    list_vertices,
    make_affine_game,
    make_vertex_game,
)
from plotkit.draw.chaos.icons import Icon
from plotkit.draw.chaos.invention import invent_flame, invent_icon
from plotkit.draw.context import Context
from plotkit.drawing import Pen
from plotkit.errors import InputError, KeyPath, blame_key, say
from plotkit.formats import ifs
from plotkit.formats.flame.model import Flame, read_transform_keys, write_transform_keys
from plotkit.geometry.polygons import (
    ONE_COPY,
    make_scaling_matrix,
    make_turn_matrix,
    make_turned_copies,
    transform_copies,
)
from plotkit.geometry.randomness import Stream
from plotkit.geometry.strokes import Bounds, Indices, Numbers
from plotkit.process import make_ahead
from plotkit.recipe.schema.chaos import Chaos
from plotkit.recipe.schema.region import POLYGONS

#: Well-known affine systems, as rows a b c d e f p, with y up.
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

#: Ask for this many jumps to play for as long as points are wanted.
ENDLESS = 10**12
# So many points are surveyed to find an icon's or a flame's frame, and the spread of its colours.
_SURVEY = 150_000
_BLOCK = 1 << 18


@dataclass(frozen=True)
class System:
    frame: Bounds
    #: Yields the visible points of about so many jumps, in blocks of about the size given last.
    play: Callable[[Stream, int, int], Iterator[Samples]]
    #: How hard its density is compressed into a tone, unless the recipe says otherwise.
    compression: float
    #: A sorted sample of its colours, or None if they are vertices.
    colors: Numbers | None = None
    #: Its symmetry, as a matrix for each copy.
    copies: Numbers = field(default_factory=ONE_COPY.copy)
    #: Whether its frame is a camera's view, which may cut through its copies.
    is_cropped: bool = False

    def take_points(self, stream: Stream, count: int) -> Samples:
        """Give exactly so many of its points."""
        blocks = []
        for block in self.play(stream, ENDLESS, count):
            if len(block.points) > count:
                # Take them from all over the block, whose points may be sorted by their last jump.
                block = block.select(np.sort(np.argsort(stream.take(len(block.points)))[:count]))
            blocks.append(block)
            if not (count := count - len(block.points)):
                break
        return Samples.concatenate(blocks)

    def tally(
        self, stream: Stream, jumps: int, frame: Bounds, shape: tuple[int, int]
    ) -> tuple[Numbers, Numbers]:
        """Play so many jumps, and give the counts and colours of pixels over the frame."""
        return tally_points(make_ahead(self.play(stream, jumps, _BLOCK)), frame, shape)

    def shade(
        self, counts: Numbers, compression: float | None, full: float = FINE_BLACK
    ) -> Numbers:
        """Turn counts into darkness, with the system's own compression unless one is given."""
        return shade_counts(counts, self.compression if compression is None else compression, full)

    def choose_pens(self, colors: Numbers | Indices, pens: Sequence[Pen]) -> Indices:
        """Give each colour's pen, as its place among the pens once any repeats are left out.

        Vertices take the pens in turn. A range of colours is cut into equal shares.
        """
        count, distinct = len(pens), list(dict.fromkeys(pens))
        if self.colors is None:
            turn_of = colors.astype(np.int64) % count
        else:
            # A colour that many points share takes the middle of their ranks.
            below, through = (self.colors.searchsorted(colors, side) for side in ("left", "right"))
            ranks = (below + through) / 2
            turn_of = np.minimum(ranks * count / len(self.colors), count - 1).astype(np.int64)
        places: Indices = np.array([distinct.index(pen) for pen in pens])[turn_of]
        return places


def plan_system(spec: Chaos, context: Context, key: KeyPath) -> Callable[[], System]:
    """Give a function that gives the system.

    A system that is given is checked at once. One that the seed invents waits for the first call,
    since that is slow. It is then recorded under `key` in `context.found`, and so joins the recipe.
    """
    if spec.is_invented:
        return cache(lambda: _invent_and_record(spec, context, key))
    if spec.flame:
        with blame_key("flame"):
            system = _wrap_flame(_read_flame(spec, context))
    elif spec.ifs:
        system = _wrap_game(spec, _read_game(spec, context))
    else:
        system = make_system(spec, context.seed, context.seed_name)
    return lambda: system


def make_system(spec: Chaos, seed: int, name: str) -> System:
    """Make the system of a game that needs no file."""
    if spec.is_invented:
        invented = _invent(spec.family, seed, name, spec.symmetry)
        return _wrap_icon(invented) if isinstance(invented, Icon) else _wrap_flame(invented)
    if spec.coefficients:
        with blame_key("coefficients"):
            return _wrap_icon(
                Icon(spec.coefficients[:5], spec.symmetry or int(spec.coefficients[5]))
            )
    if spec.transforms:
        final = read_transform_keys(spec.final) if spec.final else None
        with blame_key("transforms"):
            return _wrap_flame(
                Flame(tuple(map(read_transform_keys, spec.transforms)), final, spec.symmetry or 1)
            )
    return _wrap_game(spec, build_game(spec))


def _invent_and_record(spec: Chaos, context: Context, key: KeyPath) -> System:
    invented = _invent(spec.family, context.seed, context.seed_name, spec.symmetry)
    context.found[*key, "symmetry"] = invented.symmetry
    if isinstance(invented, Icon):
        context.found[*key, "coefficients"] = invented.coefficients
    else:
        context.found[*key, "transforms"] = list(map(write_transform_keys, invented.transforms))
    return make_system(spec, context.seed, context.seed_name)


@lru_cache(maxsize=64)  # The preview asks again at every change.
def _invent(family: str, seed: int, name: str, symmetry: int | None) -> Icon | Flame:
    invent = invent_icon if family == "icon" else invent_flame
    return invent(Stream(seed, f"system of {name}"), symmetry)


def _read_flame(spec: Chaos, context: Context) -> Flame:
    from plotkit.formats.flame.reader import read_flame, split_reference

    file, name = split_reference(str(spec.flame))
    flame, advice = read_flame(context.read(file), file, name, spec.approximate)
    for words in advice:
        context.warn(words)
    return replace(flame, symmetry=spec.symmetry or flame.symmetry)


def _wrap_game(spec: Chaos, game: Game) -> System:
    def play(stream: Stream, count: int, block: int) -> Iterator[Samples]:
        run = Run(game, stream, spec.start, spec.skip, spec.lookback)
        for done in range(0, count, block):
            yield Samples(*run.take(min(block, count - done)))

    return System(game.frame, play, compression=0.5)


@lru_cache(maxsize=8)
def _wrap_icon(icon: Icon) -> System:
    survey = Samples.concatenate(icons.play(icon, Stream(0, "survey"), _SURVEY))
    _check_spread(
        survey,
        say(
            "The first of its {coefficients} (λ) may be too near zero: try 1.5 to 2.7, or -1.5 "
            "to -2.7"
        ),
    )
    frame = icons.find_frame(survey.points)

    def play(stream: Stream, count: int, _: int) -> Iterator[Samples]:
        return (block.crop(frame) for block in icons.play(icon, stream, count))

    colors = np.sort(survey.colors).astype(float)
    copies = make_turned_copies(icon.symmetry, mirrored=icon.coefficients[4] == 0)
    return System(frame, play, compression=0.15, colors=colors, copies=copies)


def _wrap_flame(flame: Flame) -> System:
    def play_visible(stream: Stream, count: int) -> Iterator[Samples]:
        for block in flames.play(flame, stream, count):
            samples = Samples(block.points, block.colors)
            if block.opacities is not None:
                samples = samples.select(stream.take(len(block.points)) < block.opacities)
            yield samples

    survey = Samples.concatenate(play_visible(Stream(0, "survey"), _SURVEY))
    _check_spread(
        survey, say("Give it transforms that differ, and at least one whose {opacity} is above 0")
    )
    frame = flames.find_camera_frame(flame) or flames.find_frame(survey.points, flame.symmetry)
    survey = survey.crop(frame)
    if len(survey.points) < _SURVEY / 1000:
        raise InputError(
            "hardly any of this flame lies in its camera's view. Zoom out or move the camera in "
            "your flame editor."
        )

    def play(stream: Stream, count: int, _: int) -> Iterator[Samples]:
        return (block.crop(frame) for block in play_visible(stream, count))

    colors = np.sort(survey.colors).astype(float)
    return System(
        frame,
        play,
        compression=0.35,
        colors=colors,
        copies=_find_copies(flame),
        is_cropped=bool(flame.camera),
    )


def _find_copies(flame: Flame) -> Numbers:
    """Give a flame's symmetry. A final transform bends it away, and `chaos` weights may skip it."""
    if flame.final or any(transform.chaos for transform in flame.transforms):
        return ONE_COPY
    copies = make_turned_copies(abs(flame.symmetry), mirrored=flame.symmetry < 0)
    if flame.camera is None:
        return copies
    center, origin = np.array(flame.camera.center), np.zeros(2)
    view = (
        make_scaling_matrix(1, origin, center)
        @ make_turn_matrix(flame.camera.rotation)
        @ make_scaling_matrix(1, center, origin)
    )
    return transform_copies(copies, view)


def _check_spread(survey: Samples, fix: str) -> None:
    spots = np.unique(survey.points[-5000:].round(6).view(complex))
    if len(spots) < 100:
        raise InputError(say("this game draws only a few points. {}.", fix))


def build_game(spec: Chaos) -> Game:
    """Set up a game of vertices or of affine maps."""
    shape = spec.shape or "triangle"
    if spec.maps is not None or shape in SYSTEMS:
        return _build_affine_game(spec, spec.maps or SYSTEMS[str(shape)])
    vertices = _find_vertices(spec)
    count = len(vertices)
    weights = _check_one_each(spec.weights or (1,) * count, count, "weights")
    degrees = _check_one_each(
        spec.rotation * count if len(spec.rotation) == 1 else spec.rotation, count, "rotation"
    )
    game = make_vertex_game(vertices, spec.ratio or find_usual_ratio(spec), weights, degrees)
    return _add_rules(spec, game, count - _has_center(spec))


def find_usual_ratio(spec: Chaos) -> float:
    return (
        0.5
        if spec.vertices is not None
        else find_touching_ratio(_count_sides(spec), _find_vertices(spec))
    )


def _find_vertices(spec: Chaos) -> Numbers:
    if spec.vertices is not None:
        return np.array(spec.vertices)
    midpoints, center = spec.midpoints or spec.shape == "carpet", _has_center(spec)
    return list_vertices(_count_sides(spec), midpoints, center)


def _count_sides(spec: Chaos) -> int:
    shape = spec.shape or "triangle"
    return shape if isinstance(shape, int) else POLYGONS.get(shape, 4)


def _has_center(spec: Chaos) -> bool:
    return spec.center or spec.shape == "vicsek"


def _read_game(spec: Chaos, context: Context) -> Game:
    with blame_key("ifs"):
        file, name = ifs.split_reference(str(spec.ifs))
        entries = ifs.read_entries(context.read(file), file)
        entry = ifs.find_entry(entries, name) if name else entries[0]
        if not name and len(entries) > 1:
            context.warn(
                f"{entry.name!r} is drawn, the first of several entries in the file. Choose "
                f"another with {file}:NAME."
            )
        rows = entry.read_rows()
        try:
            return _build_affine_game(spec, rows)
        except InputError as error:
            raise entry.explain_refusal(
                f"cannot be played: {str(error).removesuffix('.')}"
            ) from None


def _build_affine_game(spec: Chaos, rows: Sequence[tuple[float, ...]]) -> Game:
    if spec.weights is not None:
        weights = _check_one_each(spec.weights, len(rows), "weights")
        rows = [(*row[:6], weight) for row, weight in zip(rows, weights, strict=True)]
    return _add_rules(spec, make_affine_game(tuple(rows)), len(rows))


def _add_rules(spec: Chaos, game: Game, ring_size: int) -> Game:
    if not spec.forbid and not spec.forbid_after_repeat:
        return game
    return forbid_vertices(game, ring_size, spec.forbid, spec.forbid_after_repeat)


def _check_one_each(values: Sequence[float], count: int, key: str) -> Numbers:
    if len(values) != count:
        raise InputError(
            f"the game has {count} vertices, and this lists {len(values)} values. Give one for "
            "each vertex.",
            (key,),
        )
    return np.array(values, dtype=float)
