"""The icon or flame that a seed invents.

Candidates are made at random and played briefly, and the first whose picture looks well is kept.
For an icon, hundreds of coefficients are sifted at once. A flame's transforms, picked wholly at
random, nearly always give grey mush. So the seed picks one of a few builds, each an arrangement
that is known to give structure, and only the rest is left to chance.

Nothing here may change what a seed gives, which tests/frozen/seeds.json checks: a better search
needs a new name. What is invented is also recorded in the sheet's recipe, by `systems.py`.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import islice
from typing import TypeVar

import numpy as np

from plotkit.draw.chaos import flames, icons
from plotkit.draw.chaos.density import Samples, shade_counts, tally_points
from plotkit.draw.chaos.icons import ESCAPED, Icon
from plotkit.errors import InputError
from plotkit.formats.flame.model import Affine, Flame, Transform
from plotkit.geometry.polygons import cos_sin
from plotkit.geometry.randomness import Stream
from plotkit.geometry.strokes import Bounds, Flags, Numbers, Points

_Kind = TypeVar("_Kind", Icon, Flame)

_ICON_SYMMETRIES = (3, 3, 4, 5, 5, 5, 6, 6, 7, 7, 8, 9, 10, 12)
# Icons are sifted so many at once, in up to so many batches.
_AT_ONCE, _MOST_BATCHES = 600, 20
# At most so many candidates are judged, each by so many points, on a grid of this many a side.
_MOST_ICONS, _MOST_FLAMES = 30, 45
_ICON_POINTS, _FLAME_POINTS = 60_000, 40_000
_SIDE = 64
# These variations keep the plane in bounds, and fold it into veils and curls rather than dust.
_FOLDS = ("sinusoidal", "swirl", "polar", "handkerchief", "heart", "disc", "diamond", "ex", "julia")
_LENSES = ("bubble", "eyefish", "fisheye", "horseshoe", "cylinder")


@dataclass(frozen=True)
class _Looks:
    """The measures that tell a picture worth plotting from mush."""

    #: The share of a square round the frame that would have to be evenly inked to hold its ink.
    spread: float
    #: How much of its shading is fine structure rather than noise or broad slopes.
    detail: float
    #: How much its shading varies where there is ink.
    contrast: float
    #: How dark the frame's border is, beside the rest.
    cropped: float
    #: How much its shading runs in lines and folds, rather than lying in blotches.
    grain: float
    #: The share of its ink that is a pale fog.
    haze: float
    #: How dark its very centre is, beside the rest.
    hub: float


def invent_icon(stream: Stream, symmetry: int | None) -> Icon:
    symmetry = symmetry or stream.pick(_ICON_SYMMETRIES)
    best = _choose_best(islice(_find_chaotic_icons(stream, symmetry), _MOST_ICONS), _judge_icon)
    if best is None:
        raise InputError(
            f"this seed gives no icon of symmetry {symmetry} worth drawing. Try another seed."
        )
    return best


def invent_flame(stream: Stream, symmetry: int | None) -> Flame:
    build = stream.pick((_build_spiral, _build_julian, _build_rosette, _build_plume, _build_veil))
    candidates = (_tidy_flame(build(stream), symmetry) for _ in range(_MOST_FLAMES))
    best = _choose_best(candidates, lambda flame: _judge_flame(flame, build is _build_spiral))
    if best is None:
        raise InputError("this seed gives no flame worth drawing. Try another seed.")
    return best


def _choose_best(candidates: Iterable[_Kind], judge: Callable[[_Kind], float]) -> _Kind | None:
    """Give the first candidate that has no faults, or else the one that has fewest."""
    best, least = None, np.inf
    for candidate in candidates:
        try:
            faults = judge(candidate)
        except InputError:  # Its points fly off to infinity.
            continue
        if faults < least:
            best, least = candidate, faults
        if faults == 0:
            break
    return best


def _judge_icon(icon: Icon) -> float:
    points = np.vstack([x.points for x in icons.play(icon, Stream(0, "trial"), _ICON_POINTS)])
    looks = _measure_looks(points, icons.find_frame(points))
    return _sum_shortfalls(
        looks.spread - 0.23,
        0.56 - looks.spread,
        looks.detail - 0.26,
        looks.contrast - 0.42,
        0.38 - looks.haze,
        (2 - looks.hub) / 10,  # Plain spokes from a black hub all look alike.
    )


def _judge_flame(flame: Flame, is_spiral: bool) -> float:
    points = np.vstack([x.points for x in flames.play(flame, Stream(0, "trial"), _FLAME_POINTS)])
    looks = _measure_looks(points, flames.find_frame(points, flame.symmetry))
    return _sum_shortfalls(
        looks.spread - 0.18,
        0.45 - looks.spread,
        looks.detail - 0.33,
        looks.contrast - 0.42,
        0.04 - looks.cropped,
        looks.grain - (0.45 if is_spiral else 0.58),  # A spiral's order shows even in specks.
        0.24 - looks.haze,
    )


def _measure_looks(points: Points, frame: Bounds) -> _Looks:
    """Measure a picture by a small and noisy sample of its points."""
    left, top, right, bottom = frame
    longer = max(right - left, bottom - top)
    shape = tuple(max(8, round(_SIDE * side / longer)) for side in (bottom - top, right - left))
    halves = [Samples(half, half[:, 0]) for half in np.array_split(points, 2)]
    first, second = (tally_points([half], frame, (shape[0], shape[1]))[0] for half in halves)
    tone = shade_counts(first + second, 0.4)
    if not tone.any():
        return _Looks(0, 0, 0, 0, 0, 0, 0)
    # Noise differs between the two halves, so only true structure survives their product.
    ripples = [part - _blur(part) for part in (shade_counts(first, 0.4), shade_counts(second, 0.4))]
    power = float((tone**2).sum())
    inked = tone[tone > 0.1]
    border = np.concatenate([tone[0], tone[-1], tone[:, 0], tone[:, -1]])
    return _Looks(
        spread=float(tone.sum()) ** 2 / power / _SIDE**2,
        detail=max(float((ripples[0] * ripples[1]).sum()) / power, 0) ** 0.5,
        contrast=float(inked.std() / inked.mean()),
        cropped=float(border.mean() / inked.mean()),
        grain=_measure_grain(tone),
        haze=float(tone[tone < 0.25].sum() / tone.sum()),
        hub=float(_blur(tone)[shape[0] // 2, shape[1] // 2] / inked.mean()),
    )


def _sum_shortfalls(*margins: float) -> float:
    """Say how far a picture is from passing, given the margin by which it passes each test."""
    return sum(max(-margin, 0) for margin in margins)


def _measure_grain(tone: Numbers) -> float:
    """Measure how well neighbouring slopes agree in direction: the structure tensor's coherence."""
    down, across = np.array(np.gradient(tone))
    xx, yy, xy = (_blur(product) for product in (across**2, down**2, across * down))
    return float(np.sqrt((xx - yy) ** 2 + 4 * xy**2).sum() / max((xx + yy).sum(), 1e-12))


def _blur(grid: Numbers) -> Numbers:
    """Average 3 x 3 pixels. Seeds depend on these very sums, so no shared blur may stand in."""
    padded = np.pad(grid, 1, mode="edge")
    rows = padded[:-2] + padded[1:-1] + padded[2:]
    blurred: Numbers = (rows[:, :-2] + rows[:, 1:-1] + rows[:, 2:]) / 9
    return blurred


def _find_chaotic_icons(stream: Stream, symmetry: int) -> Iterator[Icon]:
    # Four hooked arms can look like a swastika.
    twisted = stream.chance(0.65) and symmetry != 4
    for _ in range(_MOST_BATCHES):
        coefficients = _pick_coefficients(stream, twisted)
        for row in coefficients.T[_are_chaotic(coefficients, symmetry)]:
            yield Icon(tuple(row.tolist()), symmetry)


def _pick_coefficients(stream: Stream, twisted: bool) -> Numbers:
    """Give rows of λ, α, β, γ and ω. α changes only the size, so it is set to keep that near 1."""
    sign, size, beta, gamma, omega = stream.take(5 * _AT_ONCE).reshape(5, -1)
    lam = np.where(sign < 0.6, -1, 1) * (1.4 + 1.35 * size)
    turn = np.sign(omega - 0.5) * 0.04 + 0.6 * (omega - 0.5) if twisted else 0 * omega
    return (
        np.stack(
            [lam, -lam, (2 * beta - 1) * (1 + 2 * np.abs(2 * beta - 1)), 2.8 * gamma - 1.4, turn]
        ).round(3)
        + 0.0
    )


def _are_chaotic(coefficients: Numbers, symmetry: int) -> Flags:
    """Say which icons stay near the centre, while two points that start together come apart."""
    x, y = np.full(_AT_ONCE, 0.031), np.full(_AT_ONCE, 0.017)
    with np.errstate(all="ignore"):
        for _ in range(400):
            x, y = icons.jump(coefficients, symmetry, x, y)
        x, y = np.stack([x, x + 1e-9]), np.stack([y, y])
        for _ in range(100):
            x, y = icons.jump(coefficients, symmetry, x, y)
        stays = (np.abs(x) + np.abs(y) < ESCAPED).all(axis=0)
        chaotic: Flags = stays & (np.abs(x[0] - x[1]) + np.abs(y[0] - y[1]) > 1e-3)
    return chaotic


def _tidy_flame(flame: Flame, symmetry: int | None) -> Flame:
    """Make the weights sum to 1, spread the colours over the pens, and shorten the numbers."""
    total = sum(transform.weight for transform in flame.transforms)
    last = max(len(flame.transforms) - 1, 1)
    transforms = tuple(
        replace(
            transform,
            affine=tuple(round(number, 3) + 0.0 for number in transform.affine),
            variations={name: round(weight, 3) for name, weight in transform.variations.items()},
            weight=round(transform.weight / total, 3),
            color=round(index / last, 3),
        )
        for index, transform in enumerate(flame.transforms)
    )
    return Flame(transforms, symmetry=symmetry or flame.symmetry)


def _make_turn(
    degrees: float, scale: float, x: float = 0, y: float = 0, squash: float = 1
) -> Affine:
    cos, sin = cos_sin(degrees)
    return scale * cos, scale * sin, -scale * sin * squash, scale * cos * squash, x, y


def _pick_affine(
    stream: Stream, low: float, high: float, shift: float, squash: float = 1
) -> Affine:
    return _make_turn(
        stream.between(0, 360),
        stream.between(low, high),
        stream.between(-shift, shift),
        stream.between(-shift, shift),
        stream.between(squash, 1),
    )


def _pick_variations(stream: Stream, names: tuple[str, ...]) -> dict[str, float]:
    """Pick one of these variations, either alone or mixed with `linear`."""
    share = stream.pick((1, 1, stream.between(0.3, 0.8)))
    bent = {stream.pick(names): share}
    return bent if share == 1 else bent | {"linear": 1 - share}


def _build_spiral(stream: Stream) -> Flame:
    """One gentle turn, taken most of the time, repeats a small seed round and inwards."""
    arms = stream.pick((1, 1, 2, 2, 3, 3, 5, 6))
    twist = stream.pick((-1, 1)) * stream.between(25, 50) / arms**0.8
    degrees = 360 / arms + twist
    if abs(degrees - 90) < 17:  # That makes four hooked arms, which can look like a swastika.
        degrees = 360 / arms - twist
    shrink = stream.between(0.86, 0.93) ** (1 / arms**0.6)
    turn = Transform(
        _make_turn(degrees, shrink), {"linear": 1}, weight=1 / (1.02 - shrink**2), color_speed=0.08
    )
    size = stream.between(0.16, 0.4)
    name = stream.pick((*_FOLDS, *_LENSES, "linear", "linear", "linear"))
    seed = Transform(
        _pick_affine(stream, 0.7, 1.5, 0.4),
        {name: 1},
        post=_make_turn(0, round(size, 3), 1),
        color_speed=1,
    )
    return Flame((turn, seed))


def _build_julian(stream: Stream) -> Flame:
    """Roots of the plane set copies of the whole in rings, round a small lens."""
    transforms = [
        Transform(
            _pick_affine(stream, 0.7, 1.1, 0.2),
            {stream.pick(("bubble", "bubble", "disc", "eyefish")): stream.between(0.15, 0.45)},
            weight=stream.between(0.15, 0.4),
        )
    ]
    for ring in range(stream.pick((1, 2, 2))):
        power = stream.pick((2, 2, 3, 3, 5, 6) if ring == 0 else (3, 5, 6, 7, 8, 10))
        name = stream.pick(("julian", "julian", "juliascope"))
        transforms.append(
            Transform(
                _pick_affine(stream, 0.6, 1.2, 0.9),
                {name: stream.between(0.5, 1)},
                {f"{name}_power": power, f"{name}_dist": stream.pick((1, 1, -1, -0.5))},
                weight=stream.between(1, 2) if ring == 0 else stream.between(0.3, 0.8),
            )
        )
    return Flame(tuple(transforms))


def _build_rosette(stream: Stream) -> Flame:
    """Two folds are repeated round the centre."""
    order = stream.pick((3, 4, 5, 5, 6, 6, 7, 8))
    folds = (
        Transform(
            _pick_affine(stream, 0.3, 0.9, 1, 0.3),
            _pick_variations(stream, (*_FOLDS, *_LENSES)),
            weight=weight,
        )
        for weight in (1, stream.between(0.3, 1))
    )
    # Four hooked arms can look like a swastika, which a mirror prevents.
    mirrored = stream.chance(0.4) or order == 4
    return Flame(tuple(folds), symmetry=-order if mirrored else order)


def _build_plume(stream: Stream) -> Flame:
    """A long, slowly curling map with small offshoots gives feathers, fronds and smoke."""
    bend = {
        "linear": 1,
        stream.pick((*_FOLDS[:-1], "spherical", "bubble")): stream.between(-0.08, 0.08),
    }
    degrees = stream.pick((-1, 1)) * stream.between(8, 45)
    stem = Transform(
        _make_turn(degrees, stream.between(0.82, 0.93), 0.3), bend, weight=6, color_speed=0.1
    )
    shoots = (
        Transform(
            _pick_affine(stream, 0.2, 0.55, 1, 0.3),
            _pick_variations(stream, (*_FOLDS, *_LENSES)),
            weight=0.7,
            color_speed=0.9,
        )
        for _ in range(stream.pick((1, 2, 2)))
    )
    return Flame((stem, *shoots), symmetry=stream.pick((1, 1, 1, -1, 2)))


def _build_veil(stream: Stream) -> Flame:
    """Two or three folds are placed freely, and mirrored or turned."""
    folds = (
        Transform(
            _pick_affine(stream, 0.5, 1.1, 0.9, 0.4),
            _pick_variations(stream, (*_FOLDS, *_LENSES)),
            weight=stream.between(0.4, 1),
        )
        for _ in range(stream.pick((2, 2, 3)))
    )
    return Flame(tuple(folds), symmetry=stream.pick((-1, -1, -1, -2, 3)))
