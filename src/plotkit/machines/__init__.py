"""Plotters: what they can do, how long they take, and the languages that they read.

- `profiles`: each model's bed, speeds and habits, as plain data. Add a plotter here.
- `labels`: the commands that AxiDraw and NextDraw read in a layer's name.
- `stats`: a drawing's time, ink and pen lifts.
- `motion`: the time model behind those. It hands each move to one of two planners: `ramps`
  limits acceleration, and `s_curves` limits jerk.
- `gcode`: writing G-code. `gcode_setup` checks and inserts the user's own start and end code,
  and `gcode_timing` reads a machine's speeds and waits from the code that it will be sent.
- `grbl`: talking to a GRBL controller over a serial port.
- `hpgl`: writing HPGL.

`plotkit.sheet.machine` puts these together for one sheet.
"""
