"""The dots mark, which draws `stipple` layers and shaded chaos games.

- `mark.py` plans a tone in plain dots. Start here.
- `joining.py` plans one in dots that join where they crowd.
- `portraits.py` suits either to a face: round dots on skin, and an edge for pale parts.
- `rows.py` lays the hair and dark cloth of a portrait in joined dots.
- `amounts.py` works out how many dots a tone needs, and how densely they lie.
- `spreading.py` spreads that many dots evenly.
- `stamps.py` gives the stroke that the pen draws at each dot.
"""
