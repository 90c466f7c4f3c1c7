"""Read any program's SVG, and write SVG for plotters.

Start with `reader.py`, which turns a file into a `Drawing`, or `writer.py`, which does the reverse.
`logo/` reads a file as an area to fill instead.

The reader works in these steps:

- `document.py` parses the XML, and collects the warnings.
- `viewports.py` finds the size of the page.
- `walk.py` visits the elements and lists the visible shapes. For each element, it asks `styles.py`
  for the style, `scopes.py` for the coordinates, `shapes.py` for the outline, and `clips.py` for
  the area that it may show in.
- `artwork.py` tells ink from paper, and gives each shape a pen.
- `reader.py` sorts the shapes into layers.

`paths.py`, `transforms.py` and `values.py` parse the text of attributes and of CSS values.

The reader is our own, because vpype's drops dots and merges layers whose labels share a digit,
and usvg and picosvg discard labels, dots and line numbers. It must start quickly, so only a file
with a mask, or with text in a clip path, loads `logo/`, and with it Pillow and resvg.
"""
