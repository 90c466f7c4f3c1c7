# The Heighway dragon: an open stipple, with its copies in two pens.
version: 1
page: {size: a4, landscape: true, margin: 24mm, color: "#fbf8f1"}
pens:
  flame: {color: "#cf4426", width: 0.7mm}
  coal: {color: "#22304f", width: 0.7mm}
layers:
  - name: dragon
    pen: [flame, coal]
    chaos: {shape: dragon, points: 20000, spacing: 0.7mm, lookback: 2}
output: {formats: [svg, png]}
