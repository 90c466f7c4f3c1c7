"""The .flame files of flam3, Apophysis and JWildfire, and flames as a recipe writes them.

- `model.py` holds a flame as plain values, which `draw/chaos/flames.py` plays.
- `reader.py` reads one flame of a file. Start here.
- `tags.py` finds the flames in a file, and the tags in a flame.
- `xforms.py` reads one <xform> tag as a transform.
"""

from plotkit.formats.flame.reader import read_flame

__all__ = ["read_flame"]
