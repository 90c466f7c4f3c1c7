"""Systems that a seed invents. Nothing here may change what a seed gives."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from plotkit.draw.chaos import icons
from plotkit.draw.chaos.density import Samples, shaded, tally
from plotkit.draw.chaos.flames import frame_round, play
from plotkit.draw.chaos.icons import ESCAPED, Icon
from plotkit.errors import InputError
from plotkit.formats.flame.model import Affine, Flame, Transform
from plotkit.geometry.polygons import cos_sin
from plotkit.geometry.randomness import Stream
from plotkit.geometry.strokes import Bounds, Flags, Numbers, Points

# WAS geometry.invention.judging:
# Telling a picture worth plotting from mush, by a small and noisy sample of its points.

_SIDE = 64


@dataclass(frozen=True)
class Looks:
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


def looks_of(points: Points, frame: Bounds) -> Looks:
    left, top, right, bottom = frame
    longer = max(right - left, bottom - top)
    shape = tuple(max(8, round(_SIDE * side / longer)) for side in (bottom - top, right - left))
    halves = [Samples(half, half[:, 0]) for half in np.array_split(points, 2)]
    first, second = (tally([half], frame, (shape[0], shape[1]))[0] for half in halves)
    tone = shaded(first + second, 0.4)
    if not tone.any():
        return Looks(0, 0, 0, 0, 0, 0, 0)
    # Noise differs between the two halves, so only true structure survives their product.
    ripples = [part - _blurred(part) for part in (shaded(first, 0.4), shaded(second, 0.4))]
    power = float((tone**2).sum())
    inked = tone[tone > 0.1]
    border = np.concatenate([tone[0], tone[-1], tone[:, 0], tone[:, -1]])
    return Looks(
        spread=float(tone.sum()) ** 2 / power / _SIDE**2,
        detail=max(float((ripples[0] * ripples[1]).sum()) / power, 0) ** 0.5,
        contrast=float(inked.std() / inked.mean()),
        cropped=float(border.mean() / inked.mean()),
        grain=_grain(tone),
        haze=float(tone[tone < 0.25].sum() / tone.sum()),
        hub=float(_blurred(tone)[shape[0] // 2, shape[1] // 2] / inked.mean()),
    )


def shortfall(*margins: float) -> float:
    """How far a picture is from passing, given by how much it clears each mark."""
    return sum(max(-margin, 0) for margin in margins)


def _grain(tone: Numbers) -> float:
    """How well neighbouring slopes agree in direction: the structure tensor's coherence."""
    down, across = np.array(np.gradient(tone))
    xx, yy, xy = (_blurred(product) for product in (across**2, down**2, across * down))
    return float(np.sqrt((xx - yy) ** 2 + 4 * xy**2).sum() / max((xx + yy).sum(), 1e-12))


def _blurred(grid: Numbers) -> Numbers:
    padded = np.pad(grid, 1, mode="edge")
    rows = padded[:-2] + padded[1:-1] + padded[2:]
    blurred: Numbers = (rows[:, :-2] + rows[:, 1:-1] + rows[:, 2:]) / 9
    return blurred


# WAS geometry.invention.icons:
# An icon from a seed: hundreds are tried at once, and the first that looks well is kept.

_SYMMETRIES = (3, 3, 4, 5, 5, 5, 6, 6, 7, 7, 8, 9, 10, 12)
_AT_ONCE, _MOST_BATCHES, _MOST_JUDGED = 600, 20, 30
_SAMPLE = 60_000


def invent_icon(stream: Stream, symmetry: int | None) -> Icon:
    symmetry = symmetry or stream.pick(_SYMMETRIES)
    best, least = None, np.inf
    for _, icon in zip(range(_MOST_JUDGED), _chaotic(stream, symmetry), strict=False):
        try:
            points = np.vstack([x.points for x in icons.play(icon, Stream(0, "trial"), _SAMPLE)])
        except InputError:
            continue
        faults = _faults(looks_of(points, icons.frame_round(points)))
        if faults < least:
            best, least = icon, faults
        if faults == 0:
            break
    if best is None:
        raise InputError(
            f"this seed gives no icon of symmetry {symmetry} worth drawing. Try another seed."
        )
    return best


def _faults(looks: Looks) -> float:
    return shortfall(
        looks.spread - 0.23,
        0.56 - looks.spread,
        looks.detail - 0.26,
        looks.contrast - 0.42,
        0.38 - looks.haze,
        (2 - looks.hub) / 10,  # Plain spokes from a black hub all look alike.
    )


def _chaotic(stream: Stream, symmetry: int) -> Iterator[Icon]:
    # Four hooked arms can look like a swastika.
    twisted = stream.chance(0.65) and symmetry != 4
    for _ in range(_MOST_BATCHES):
        coefficients = _candidates(stream, twisted)
        for row in coefficients.T[_are_chaotic(coefficients, symmetry)]:
            yield Icon(tuple(row.tolist()), symmetry)


def _candidates(stream: Stream, twisted: bool) -> Numbers:
    """Rows of λ, α, β, γ and ω. Only the size changes with α, so it is set to keep that near 1."""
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
    """Whether each stays near, while two points that start together come apart."""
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


# WAS geometry.invention.flames:
# A flame from a seed: one of a few builds, tried with new numbers until it looks well.
#
# Transforms picked wholly at random nearly always give grey mush. Each build holds an arrangement
# that is known to give structure, and leaves the rest to chance.

_MOST_TRIED = 45
_SAMPLE_FLAMES = 40_000
# These keep the plane in bounds, and fold it into veils and curls rather than dust.
_FOLDS = ("sinusoidal", "swirl", "polar", "handkerchief", "heart", "disc", "diamond", "ex", "julia")
_LENSES = ("bubble", "eyefish", "fisheye", "horseshoe", "cylinder")


def invent_flame(stream: Stream, symmetry: int | None) -> Flame:
    build = stream.pick(_BUILDS)
    best, least = None, np.inf
    for _ in range(_MOST_TRIED):
        flame = _finished(build(stream), symmetry)
        try:
            points = np.vstack([x.points for x in play(flame, Stream(0, "trial"), _SAMPLE_FLAMES)])
        except InputError:
            continue
        faults = _faults_flames(
            looks_of(points, frame_round(points, flame.symmetry)), build is _spiral
        )
        if faults < least:
            best, least = flame, faults
        if faults == 0:
            break
    if best is None:
        raise InputError("this seed gives no flame worth drawing. Try another seed.")
    return best


def _faults_flames(looks: Looks, is_spiral: bool) -> float:
    return shortfall(
        looks.spread - 0.18,
        0.45 - looks.spread,
        looks.detail - 0.33,
        looks.contrast - 0.42,
        0.04 - looks.cropped,
        looks.grain - (0.45 if is_spiral else 0.58),  # A spiral's order shows even in specks.
        0.24 - looks.haze,
    )


def _finished(flame: Flame, symmetry: int | None) -> Flame:
    """With weights that sum to 1, colours spread over the pens, and numbers short to write."""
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


def _turn(degrees: float, scale: float, x: float = 0, y: float = 0, squash: float = 1) -> Affine:
    cos, sin = cos_sin(degrees)
    return scale * cos, scale * sin, -scale * sin * squash, scale * cos * squash, x, y


def _anywhere(stream: Stream, low: float, high: float, shift: float, squash: float = 1) -> Affine:
    return _turn(
        stream.between(0, 360),
        stream.between(low, high),
        stream.between(-shift, shift),
        stream.between(-shift, shift),
        stream.between(squash, 1),
    )


def _bent(stream: Stream, names: tuple[str, ...]) -> dict[str, float]:
    share = stream.pick((1, 1, stream.between(0.3, 0.8)))
    bent = {stream.pick(names): share}
    return bent if share == 1 else bent | {"linear": 1 - share}


def _spiral(stream: Stream) -> Flame:
    """One gentle turn, taken most of the time, repeats a small seed round and inwards."""
    arms = stream.pick((1, 1, 2, 2, 3, 3, 5, 6))
    twist = stream.pick((-1, 1)) * stream.between(25, 50) / arms**0.8
    degrees = 360 / arms + twist
    if abs(degrees - 90) < 17:  # That makes four hooked arms, which can look like a swastika.
        degrees = 360 / arms - twist
    shrink = stream.between(0.86, 0.93) ** (1 / arms**0.6)
    turn = Transform(
        _turn(degrees, shrink), {"linear": 1}, weight=1 / (1.02 - shrink**2), color_speed=0.08
    )
    size = stream.between(0.16, 0.4)
    name = stream.pick((*_FOLDS, *_LENSES, "linear", "linear", "linear"))
    seed = Transform(
        _anywhere(stream, 0.7, 1.5, 0.4), {name: 1}, post=_turn(0, round(size, 3), 1), color_speed=1
    )
    return Flame((turn, seed))


def _julian(stream: Stream) -> Flame:
    """Roots of the plane set copies of the whole in rings, round a small lens."""
    transforms = [
        Transform(
            _anywhere(stream, 0.7, 1.1, 0.2),
            {stream.pick(("bubble", "bubble", "disc", "eyefish")): stream.between(0.15, 0.45)},
            weight=stream.between(0.15, 0.4),
        )
    ]
    for ring in range(stream.pick((1, 2, 2))):
        power = stream.pick((2, 2, 3, 3, 5, 6) if ring == 0 else (3, 5, 6, 7, 8, 10))
        name = stream.pick(("julian", "julian", "juliascope"))
        transforms.append(
            Transform(
                _anywhere(stream, 0.6, 1.2, 0.9),
                {name: stream.between(0.5, 1)},
                {f"{name}_power": power, f"{name}_dist": stream.pick((1, 1, -1, -0.5))},
                weight=stream.between(1, 2) if ring == 0 else stream.between(0.3, 0.8),
            )
        )
    return Flame(tuple(transforms))


def _rosette(stream: Stream) -> Flame:
    """Two folds, turned about the centre."""
    order = stream.pick((3, 4, 5, 5, 6, 6, 7, 8))
    folds = (
        Transform(
            _anywhere(stream, 0.3, 0.9, 1, 0.3), _bent(stream, (*_FOLDS, *_LENSES)), weight=weight
        )
        for weight in (1, stream.between(0.3, 1))
    )
    # Four hooked arms can look like a swastika, which a mirror prevents.
    mirrored = stream.chance(0.4) or order == 4
    return Flame(tuple(folds), symmetry=-order if mirrored else order)


def _plume(stream: Stream) -> Flame:
    """A long, slowly curling map with small offshoots: feathers, fronds and smoke."""
    bend = {
        "linear": 1,
        stream.pick((*_FOLDS[:-1], "spherical", "bubble")): stream.between(-0.08, 0.08),
    }
    degrees = stream.pick((-1, 1)) * stream.between(8, 45)
    stem = Transform(
        _turn(degrees, stream.between(0.82, 0.93), 0.3), bend, weight=6, color_speed=0.1
    )
    shoots = (
        Transform(
            _anywhere(stream, 0.2, 0.55, 1, 0.3),
            _bent(stream, (*_FOLDS, *_LENSES)),
            weight=0.7,
            color_speed=0.9,
        )
        for _ in range(stream.pick((1, 2, 2)))
    )
    return Flame((stem, *shoots), symmetry=stream.pick((1, 1, 1, -1, 2)))


def _veil(stream: Stream) -> Flame:
    """Two or three free folds."""
    folds = (
        Transform(
            _anywhere(stream, 0.5, 1.1, 0.9, 0.4),
            _bent(stream, (*_FOLDS, *_LENSES)),
            weight=stream.between(0.4, 1),
        )
        for _ in range(stream.pick((2, 2, 3)))
    )
    return Flame(tuple(folds), symmetry=stream.pick((-1, -1, -1, -2, 3)))


_BUILDS: tuple[Callable[[Stream], Flame], ...] = (_spiral, _julian, _rosette, _plume, _veil)
