"""Read photographs and other bitmaps.

- `pixels.py` decodes a file into upright sRGB pixels.
- `colors.py` finds the few colours of a logo, and where each one lies.
- `silhouette.py` traces a picture into an area to fill.
"""
