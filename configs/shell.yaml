# The flame of `ammonite`, engraved in three pens.
version: 2
page: {size: 210x210mm, margin: 14mm, color: "#fbf8f1"}
seed: 11
pens:
  navy: {color: "#1d2f5c"}
  teal: {color: "#17808a"}
  crimson: {color: "#b02438"}
layers:
  - pen: [navy, teal, crimson]   # along the flame's colour coordinate
    chaos: {shape: flame, engrave: true}
output: {formats: [svg, png]}
