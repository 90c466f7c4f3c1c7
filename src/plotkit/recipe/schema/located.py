"""Text that remembers where it was typed, through any amount of merging."""

from typing import Any

from plotkit.errors import KeyPath


class Located(str):
    #: Such as "card.yaml:12" or "--margin".
    origin: str = ""


def located(text: str, origin: str) -> Located:
    result = Located(text)
    result.origin = origin
    return result


def relocate(text: str, source: object) -> str:
    """New text that comes from wherever `source` came from."""
    return located(text, source.origin) if isinstance(source, Located) else text


def origin_of(data: Any, key: KeyPath) -> str:
    """Where the value at `key` was typed, or else the nearest thing that holds it."""
    origin = getattr(data, "origin", "")
    for step in key:
        if isinstance(data, dict) and step in data:
            origin = getattr(next(k for k in data if k == step), "origin", origin)
        elif isinstance(data, list) and isinstance(step, int) and step < len(data):
            if isinstance(data[step], dict):
                origin = getattr(next(iter(data[step]), None), "origin", origin)
        else:
            break
        data = data[step]
        origin = getattr(data, "origin", origin)
    return origin
