"""The variations as flam3 draws them, with a module for each family.

A comment marks where the paper has another formula.
"""

from collections.abc import Callable

from plotkit.draw.chaos.variations import (
    angles,
    blurs,
    cuts,
    functions,
    lenses,
    poles,
    ripples,
    roots,
)
from plotkit.draw.chaos.variations.moved import Moved, Pair

#: Each gives its points before they are multiplied by its weight.
VARIATIONS: dict[str, Callable[[Moved], Pair]] = {
    formula.__name__: formula
    for module in (angles, blurs, cuts, functions, lenses, poles, ripples, roots)
    for formula in module.FAMILY
}
