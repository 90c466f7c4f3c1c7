"""How much of each pen's ink a place wants: by an image, a built-in field or a game's density."""
