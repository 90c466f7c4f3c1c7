"""Easing apart the strands that cutting and splicing have left too close."""

import numpy as np

from plotkit.geometry.curve.track import Track
from plotkit.geometry.strokes import Flags, Indices, Points, Strokes, cross, dot, norm

_ROUNDS = 12


def spread(loops: Strokes, is_new: Flags, fixed: Flags, room: float, furthest: float) -> Strokes:
    """Closed strokes with `room` round their new segments, as far as moves of `furthest` allow."""
    track = Track(loops)
    following = np.arange(len(loops.points)) + 1
    following[loops.offsets[1:] - 2] = loops.offsets[:-1]
    first, second = track.first, track.first + 1
    new = np.flatnonzero((is_new[first] | is_new[second]) & ~(fixed[first] & fixed[second]))
    which, other = track.tree.query(track.tree.geometries[new], "dwithin", room + 2 * furthest)
    ours, theirs = track.first[new[which]], track.first[other]
    vertex = np.concatenate([ours, following[ours], theirs, following[theirs]])
    start = np.concatenate([theirs, theirs, ours, ours])
    vertex, start = np.divmod(np.unique(vertex * len(following) + start), len(following))
    apart = _are_apart(track, vertex, start, 2 * room)
    vertex, start = vertex[apart], start[apart]

    points = loops.points
    for _ in range(_ROUNDS):
        shift = points + _pushes(points, vertex, start, following[start], room) - loops.points
        allowed = np.minimum(furthest / np.maximum(norm(shift), 1e-12), 1) * ~fixed
        points = loops.points + shift * allowed[:, None]

    corners = np.column_stack([ours, following[ours], theirs, following[theirs]])
    while len(crossed := corners[_cross(points[corners])]):
        if (points[crossed] == loops.points[crossed]).all():
            break
        points[crossed] = loops.points[crossed]
    points[loops.offsets[1:] - 1] = points[loops.offsets[:-1]]
    return loops.moved(points)


def _are_apart(track: Track, vertex: Indices, start: Indices, least: float) -> Flags:
    """Whether a vertex and a segment are different strands, rather than one round a corner."""
    loops, along = track.loops, track.along
    share = _nearest(loops.points[vertex], loops.points[start], loops.points[start + 1])
    distance = np.abs(along[start] + share * (along[start + 1] - along[start]) - along[vertex])
    owners = loops.owners
    lengths = along[loops.offsets[1:] - 1] - along[loops.offsets[:-1]]
    shorter_way = np.minimum(distance, lengths[owners[vertex]] - distance)
    apart: Flags = (owners[vertex] != owners[start]) | (shorter_way > least)
    return apart


def _nearest(points: Points, starts: Points, ends: Points) -> Points:
    """How far along each segment it comes closest to its point."""
    sides = ends - starts
    return np.clip(dot(points - starts, sides) / np.maximum(dot(sides, sides), 1e-18), 0, 1)


def _pushes(points: Points, vertex: Indices, start: Indices, end: Indices, room: float) -> Points:
    share = _nearest(points[vertex], points[start], points[end])[:, None]
    away = points[vertex] - points[start] * (1 - share) - points[end] * share
    distance = np.maximum(norm(away), 1e-9)
    near = distance < room
    push = away[near] * (0.4 * (room / distance[near] - 1))[:, None]
    pushes = np.zeros_like(points)
    np.add.at(pushes, vertex[near], push)
    np.add.at(pushes, start[near], -push * (1 - share[near]))
    np.add.at(pushes, end[near], -push * share[near])
    return pushes


def _cross(corners: Points) -> Flags:
    """Whether the segment through the first two of four points crosses that through the others."""
    a, b, c, d = corners.transpose(1, 0, 2)
    straddles = cross(b - a, c - a) * cross(b - a, d - a) < 0
    crossing: Flags = straddles & (cross(d - c, a - c) * cross(d - c, b - c) < 0)
    return crossing
