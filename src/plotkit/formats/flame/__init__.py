"""The .flame files of flam3, Apophysis and JWildfire, and flames as a recipe writes them."""

from plotkit.formats.flame.model import to_transform, transform_data
from plotkit.formats.flame.reader import read_flame, split_reference

__all__ = ["read_flame", "split_reference", "to_transform", "transform_data"]
