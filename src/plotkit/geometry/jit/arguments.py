"""A kernel's arguments, as machine code gets them: in a row of 64-bit slots."""

from typing import Any, NamedTuple

import numpy as np


class Number(NamedTuple):
    """One slot."""

    kind: type


class Array(NamedTuple):
    """A slot for its address, and one for the length of each axis."""

    dtype: str
    axes: int


class Group(NamedTuple):
    """A tuple: the slots of its parts, one after another."""

    names: tuple[str, ...]
    parts: tuple["Layout", ...]


Layout = Number | Array | Group


def slots_in(layout: Layout) -> int:
    if isinstance(layout, Group):
        return sum(map(slots_in, layout.parts))
    return 1 + layout.axes if isinstance(layout, Array) else 1


class Packed:
    def __init__(self, values: tuple[Any, ...]) -> None:
        self._slots: list[int] = []
        #: Arrays with gaps between their items, and the solid copies that stand in for them.
        self._copies: list[tuple[Any, Any]] = []
        self.layout = self._add(values)
        self._row = np.array(self._slots, dtype=np.int64)
        self.address: int = self._row.ctypes.data

    def write_back(self) -> None:
        for array, copy in self._copies:
            if array.flags.writeable:
                array[...] = copy

    def _add(self, value: Any) -> Layout:
        if isinstance(value, tuple):
            return Group(getattr(value, "_fields", ()), tuple(map(self._add, value)))
        if isinstance(value, np.ndarray):
            solid = np.ascontiguousarray(value)
            if solid is not value:
                self._copies.append((value, solid))
            self._slots += [solid.ctypes.data, *solid.shape]
            return Array(solid.dtype.name, solid.ndim)
        if isinstance(value, float):
            self._slots.append(int(np.float64(value).view(np.int64)))
            return Number(float)
        self._slots.append(int(value))
        return Number(bool if isinstance(value, bool | np.bool_) else int)
