"""The road from a recipe, or from another program's SVG, to the files that are plotted.

Follow one sheet through these files, in order:

1. `job` checks a recipe at once, and draws it with `plotkit.draw` only when asked. So limits, dry
   runs and batches refuse before any work is done. `svg_job` starts from an SVG instead.
   Each has `plotkit.optimize` fuse the drawing, and route it once any tiles or gang are laid out.
2. `stages` has the steps that both share, and calls on `finish/`.
3. `finish/` gets the drawing ready for the person at the plotter. It gangs small pieces or tiles
   a poster, and adds refill stops, pen pauses and registration marks.
4. `export` holds the result, a `Sheet`, which gives its figures and the bytes of each file.
5. `destination` says what those files are called, and in which folder they go.

These files stand beside the road:

- `budget` draws a sheet again with less ink, until its plot fits a given time.
- `machine` times a sheet for its plotter, and refuses one that the plotter could not draw.
- `embedding` decides what goes into the recipe that an SVG carries.
- `earlier_files` keeps new files from replacing those that are already in the folder.
- `batch/` takes many sheets down the road in one run.
- `plotting/` draws a finished sheet on a machine.
- `warming` compiles the kernels before they are needed.
"""
