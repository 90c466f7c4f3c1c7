"""The chaos game: a point jumps by randomly chosen rules, and the places it visits make a fractal.

The game is played in one of three files:

- `game.py` plays the classic game, towards a polygon's vertices or by affine maps. Start here.
- `icons.py` plays symmetric icons.
- `flames.py` plays fractal flames. Their formulas are in `variations.py` and `polar_variations.py`.

The rest lead from a recipe to ink:

- `systems.py` makes a `System`, which is any of the three, from a recipe's keys.
- `invention.py` invents an icon or a flame from a seed.
- `density.py` counts a game's points on pixels, and turns the counts into darkness.
- `tone.py` offers that darkness to every mark, as an ordinary tone.
- `layer.py` plans a `chaos` layer: either the game's own points, or its tone in a mark.
"""
