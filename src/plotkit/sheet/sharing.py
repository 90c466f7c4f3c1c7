"""Moved to `embedding`."""

from plotkit.sheet import embedding
from plotkit.sheet.embedding import embed_recipe

Piece = embedding.Piece  # SHIM
embed = embed_recipe  # SHIM
