"""Changing a recipe's text as the preview's controls do. Nothing here needs a server.

Start with `studio`, which is the folder of designs as the routes see it. `designs` saves, renames
and removes them, and `store` holds whatever is not saved yet. A `source` is one recipe's text.

To change a recipe:
- `text` edits YAML and keeps its comments.
- `controls` applies a control's edit, with every other edit that must come with it.
- `marks` redraws a layer in another style.
- `sweeps` keeps an edition's keys in step with the layers and pens.
- `offers` says which controls apply. The server decides that, so the page repeats no rule.
- `panels` lists the controls of each kind of layer, in their order.

To add something:
- `dropping` decides what a dropped file does. `new_layers` and `new_sheets` give the first keys.
- `lists` makes an edition from a list of names, and `blanks` points the lettering at its columns.
- `variations` makes pictures to choose from, and an edition of those that get a star.
"""
