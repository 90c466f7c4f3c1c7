"""Read an SVG as an area to fill, as it looks in a browser.

resvg decides what a logo looks like, since it paints masks, patterns, blends and text. Its picture
is then traced, at two or three pixels to a pen's width.

- `region.py` is the way in. It also handles drawings of thin outlines, which need no painting.
- `painting.py` rewrites the file as plain SVG with no link out of it, and has resvg paint that.
- `resvg_process.py` is the script that runs resvg, in a process of its own.
- `picture.py` finds the art in the picture, and traces each colour.
- `straightening.py` restores the straight edges and sharp corners that pixels blunt.
"""
