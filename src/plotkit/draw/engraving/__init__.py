"""Engraving: strokes that follow a picture's folds. Start with `mark`, which draws a layer.

- `flow`: which way the strokes run, and how many should cross each pixel.
- `streamlines`: laying strokes along that flow.
- `joining`: cutting strokes that come too near, joining their ends, and sharing them among pens.
- `portraits`: hatching for cloth, with folds for hair and features.
- `ruling`: the swelling lines on a portrait's skin.
- `outlines`: the edge of a portrait's sitters, where they are pale.
- `hatching`: straight lines, plain or crossed, with a picture's edges.
- `contours`: rings that follow the outline of a flat region.
- `tracing`: the thin lines and dots of a drawing, each drawn once.
- `skeleton`: the middle lines of narrow shapes, for those last two.

Unless a module says otherwise, a pixel is as wide as the pen. Strokes are spaced by ink and not by
distance. The last pass, in `joining`, is what guarantees that none cross. A symmetric game is
traced once, clear of its own copies.
"""
