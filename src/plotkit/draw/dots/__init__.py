"""The dots mark, which draws `stipple` layers and shaded chaos games.

- `mark.py` plans a tone in plain dots. Start here.
- `joining.py` plans one in dots that join where they crowd.
- `amounts.py` works out how many dots a tone needs, and how densely they lie.
- `spreading.py` spreads that many dots evenly.
- `stamps.py` gives the stroke that the pen draws at each dot.
"""
