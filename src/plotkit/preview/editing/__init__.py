"""Changing a recipe's text as the preview's controls do. None of it needs a server."""
