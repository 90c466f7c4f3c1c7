"""Pure functions on arrays that several subjects share. Nothing here knows of pages or recipes.

- `strokes`: many strokes packed in two arrays, which is how all lines are passed around.
- `areas`, `cutting` and `polygons`: Shapely areas, clipping strokes to them, and regular shapes.
- `offsets`: the passes that make a line bolder than the pen.
- `grids` and `ink_fit`: blurring and sampling pixels, and moving lines to match a picture.
- `color` and `randomness`: CIELAB and colours' names, and random numbers that never change.
- `tours`, `tour_search`, `neighbours` and `stretches`: short routes through many points.
- `kernels`: loops that Numba compiles when a job is large.
"""
