"""The .flame files of flam3, Apophysis and JWildfire, and flames as a recipe writes them."""

from plotkit.formats.flame.reader import read_flame, split_reference
from plotkit.formats.flame.recipes import to_transform, transform_data

__all__ = ["read_flame", "split_reference", "to_transform", "transform_data"]
