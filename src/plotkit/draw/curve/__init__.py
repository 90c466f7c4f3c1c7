"""The Sierpiński curve. Start with `triangle_subdivision`, where the curve itself is made.

- `triangle_subdivision`: halving triangles into the curve, with bulbs or in the classic pattern.
- `mark`: planning and drawing a `curve` layer, with the help of all the others.
- `screens`: the lattice that a pen's curve lies on, turned for each pen of a mix of colours.
- `fill`: the curve within any area, as one closed stroke.
- `splicing`: joining many loops into one, for fills and rectangles.
- `smoothing`: rounding corners, and tidying what cutting and splicing leave.
- `bending`: the `detail` key, which bends the line along a picture's features.
- `portrait`: the sitters' shape, and tones that flatter a face.
"""
