"""Pure functions on arrays. Nothing here knows of paper, pens or files."""
