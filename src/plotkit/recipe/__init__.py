"""Recipes: the keys and values that decide a sheet, from YAML, an SVG, flags or Python.

- `schema/` says what a recipe may hold, and checks it.
- `raw` has `RawRecipe`, the unchecked recipe that every front end makes. Start there.
- `loading` reads recipes from files and merges `extends`. `yaml_text` reads and writes the YAML,
  and `stored` the recipe that an SVG carries.
- `dotted` finds and sets keys such as `layers.tree.chaos.points`.
- `sweep` turns one recipe into many. `rows` and `saved_lists` read its lists, and `fields` fills
  blanks such as {guest}.
- `setups` saves the user's machines, and lays one beneath a recipe's own keys.
- `examples` finds the recipes that come with plotkit.

No module here loads NumPy as it is imported, so a mistake in a recipe is reported at once.
"""
