"""Plotting a finished sheet on a machine.

- `session` takes a plot from its first question to its last stroke, in a thread of its own. The
  command and the preview only show its state, and pass on the user's answers.
- `dialogue` is how they do that, and `record` keeps how far a plot has come.
- `on_grbl` drives a G-code machine, and `on_makers` runs AxiDraw's or NextDraw's own program.

Progress is a layer, and a point in it. It only ever errs towards drawing a little twice.
"""
