"""Making layers quick to plot, without changing the picture.

`optimizer.py` takes a layer through the steps, and `documents.py` does so for a vpype document:

1. `dedupe.py` leaves out ink that another stroke lays too.
2. `joining.py` joins strokes that meet, and `clean.py` drops needless vertices.
3. `fuse.py` keeps the pen down between dots that touch.
4. `route.py` orders the strokes for the least travel.

The last two share the search for a short tour, in `geometry/tours.py`.
"""
