"""Everything that plotkit draws, and how it is put together on the page.

A picture answers three questions, and every answer combines with every other:

- Where? `regions/` has shapes, logos, lettering and silhouettes, and `sitters/` finds the
  people in a photo.
- How much ink? `tones/` has images and gradients, and `chaos/` has the chaos game.
- Drawn with what? The three marks are `curve/`, which is the Sierpiński curve, `dots/` and
  `engraving/`.

`text/` and `given_lines.py` are the other kinds of layer. `layers.py` lists every kind, and says
how to add one. `composition.py` puts a recipe's layers on the page: `cells.py` lays out
grids, `borders.py` draws borders, and `stacking.py` decides which ink gives way to which.
"""
