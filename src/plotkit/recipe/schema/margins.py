"""The margin that a new sheet gets."""

_USUAL, _LEAST = 15, 4


def margin_for(size: tuple[float, float]) -> int:
    """In proportion on small paper, but with room for registration marks.

    >>> [margin_for(size) for size in [(210, 297), (105, 148), (40, 40), (8, 8)]]
    [15, 7, 4, 1]
    """
    side = min(size)
    return min(max(round(0.07 * side), min(_LEAST, int(side / 8))), _USUAL)
