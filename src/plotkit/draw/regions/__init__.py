"""Where to draw: a shape, an SVG's areas, lettering, an image's silhouette or a photo's sitters.

- `areas`: a recipe's `fill` or `clip` as a Shapely area.
- `frames`: the `Frame` that a mark is given, which places a shape, a picture or a region on the
  page.
- `sitters`: the people and pets of a photo as an area, in register with the layers that draw them.
- `faces`: how large a portrait's faces come out in their frame, and advice if that is too small.
"""
