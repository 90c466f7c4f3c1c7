"""What a recipe may say.

Each parameter is declared once, as a field with a `Value` and a docstring. Validation, the flags,
the JSON Schema, the preview's controls and docs/reference.md are all made from that. Only the vpype
plug-in spells its few options out again, to keep pydantic out of vpype's start.

There is one set of defaults, here, and a front end never patches it. A setting that depends on the
picture takes `auto`, which `draw.automatic` replaces before any layer is planned.

The keys:

- `recipe`: the top level, and what can be set for another program's SVG.
- `settings`: the page, the pens, the plotter and the optimiser. `output`: the files to write.
- `setup`: a saved machine, which is no part of a recipe.
- `layers`: what every layer has. Register a new kind of layer there. `grid`: repeating one.
- `marks`: curve, stipple and engrave, and the picture or the tone that those follow.
- `chaos` and `flame`: a chaos game. `dots_and_strokes`: the keys that it shares with the marks.
- `region`, `text` and `given_lines`: areas, lettering, and the `svg` and `lines` layers.

The machinery:

- `section`: the base class of every group of keys.
- `values`: the kinds of value, with their limits. `parsing`: reading them as people type them.
- `description`: the schema as plain data, with captions.
- `versions`: bringing an older recipe up to date.
"""
