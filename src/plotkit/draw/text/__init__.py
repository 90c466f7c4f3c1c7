"""Set text in any font, as strokes or as an area to fill.

- `layer` plans a text layer: it chooses the size and the rows, and places them in the box.
- `lettering` opens a font, checks that it has every character, and sets lines in it.
- `wrapping` breaks paragraphs into rows, and finds the largest size that fits.
- `runs` splits text into characters, and into runs of one script and direction.

Fonts are of two families, and only the second loads HarfBuzz:

- `stroke_fonts` has the Hershey fonts, and `svg_fonts` has SVG fonts. Their letters are the
  `glyphs`, and `made_letters` and `made_signs` draw those that a font lacks.
- `shaping` has TrueType and OpenType fonts, which `formats.fonts` reads. `single_line` tells
  whether one is made of strokes, and finds them.
"""
