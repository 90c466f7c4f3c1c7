"""The road from a recipe, or from another program's SVG, to a finished sheet's files."""
