"""Kernels that use every part of the language that kernels may."""

import math
from typing import NamedTuple

import numpy as np

from plotkit.geometry.jit import Kernel

LIMIT = 20


class Pair(NamedTuple):
    table: np.ndarray
    seen: np.ndarray
    scale: float


def half(x) -> float:
    return x / 2


@Kernel
def arithmetic(a, b, x, flag, out) -> int:
    out[0], out[1] = divmod(a, b)
    out[2], out[3], out[4] = a // b, a % b, a / b
    out[5], out[6] = math.floor(x), int(x)
    out[7], out[8] = min(a, x, b), max(x, a)
    out[9] = math.sqrt(x * x + 1) - x * 0.1 + a
    out[10] = half(a) + half(x) + float(flag)
    out[11] = -x if flag or a > b else np.inf
    out[12] = (a < x <= b) | (not flag and x != 0)
    out[13], out[14] = a & b | 8, bool(a % 2) & flag
    out[15] = 2 * flag - (a == b)
    return a * b


@Kernel
def walk(pair, rows) -> int:
    total = steps = 0
    for row in rows:
        if not row:
            continue
        for column in range(pair.table.shape[1] - 1, -1, -2):
            if pair.table[row, column] < LIMIT + 10:
                break
            pair.table[row, column] -= 3
            total += int(pair.table[row, column] * pair.scale)
        pair.seen[row] = True
    while steps < len(pair.seen) and not pair.seen[steps]:
        steps += 1
    return total + 1000 * steps


@Kernel
def allocates(n) -> int:
    return len([n])
