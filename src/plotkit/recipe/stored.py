"""The recipe that each SVG carries, as JSON in its metadata.

    <metadata><plotkit:recipe version="2.0.0">{"recipe": ..., "inputs": ...}</plotkit:recipe>

Every default is written out, and each `auto` is replaced by its result, so the picture does not
depend on a later release's choices.
"""

import io
import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any
from xml.etree import ElementTree

from plotkit.errors import InputError
from plotkit.version import __version__

NAMESPACE = "urn:plotkit:recipe"
# The drivers' XML parser refuses a text of 10 MB.
_MOST_CHARACTERS = 9_000_000


@dataclass(frozen=True)
class Embedded:
    """What an SVG records of how it was drawn."""

    recipe: dict[str, Any]
    #: SHA-256 of each input file, by its name in the recipe.
    inputs: Mapping[str, str]
    #: In a file split by pen, that pen's name.
    pen: str | None = None
    #: In a poster's tile, its number.
    tile: int | None = None
    #: On a ganged sheet, the recipes of the pieces after the first, or None if it is repeated.
    others: list[dict[str, Any]] | None = None
    #: The dotted keys that were `auto`, with a list for the recipe and for each of the others.
    settled: Sequence[Sequence[str]] = ()

    @property
    def is_too_large(self) -> bool:
        return len(self.to_element().text or "") > _MOST_CHARACTERS

    def to_element(self) -> ElementTree.Element:
        attributes = {"xmlns:plotkit": NAMESPACE, "version": __version__}
        element = ElementTree.Element("plotkit:recipe", attributes)
        content = {
            "recipe": self.recipe,
            "inputs": self.inputs or None,
            "pen": self.pen,
            "tile": self.tile,
            "others": self.others,
            "settled": self.settled if any(self.settled) else None,
        }
        element.text = json.dumps({key: x for key, x in content.items() if x is not None})
        return element


def read_embedded(svg: bytes, source: str) -> Embedded | None:
    """Read an SVG's recipe, or return None if it has none."""
    if NAMESPACE.encode() not in svg:
        return None
    try:
        for _, element in ElementTree.iterparse(io.BytesIO(svg)):
            if element.tag == f"{{{NAMESPACE}}}recipe":
                content = json.loads(element.text or "")
                inputs = dict(content.get("inputs", {}))
                tile = int(content["tile"]) if "tile" in content else None
                others = list(map(dict, content["others"])) if "others" in content else None
                settled = [list(map(str, keys)) for keys in content.get("settled", ())]
                recipe, pen = dict(content["recipe"]), content.get("pen")
                return Embedded(recipe, inputs, pen, tile, others, settled)
    except (SyntaxError, ValueError, LookupError, TypeError, AttributeError, RecursionError):
        raise InputError(f"the recipe in {source} is damaged. Render its YAML instead.") from None
    return None
