"""Readers and writers of file formats.

- `svg/` reads any program's SVG, as strokes or as a logo, and writes SVG for plotters.
- `image/` reads photographs and bitmap logos.
- `png.py` writes previews.
- `flame/` and `ifs.py` read the systems of other fractal programs.
- `fonts.py` reads font files. Typesetting is in `draw/text/`.
- `wkt.py` reads the geometry that a recipe holds as text.

HPGL and G-code are in `machines/`.
"""
