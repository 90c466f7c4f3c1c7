"""Where to draw: a shape, an SVG's areas, lettering or an image's silhouette.

- `areas`: a recipe's `fill` or `clip` as a Shapely area.
- `frames`: the `Frame` that a mark is given, which places a shape, a picture or a region on the
  page.
"""
