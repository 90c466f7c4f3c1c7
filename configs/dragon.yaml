# The Heighway dragon: an open stipple, with its copies in two pens.
version: 2
page: {size: a4, landscape: true, margin: 14mm, color: "#fbf8f1"}
pens:
  flame: {color: "#cf4426", width: 0.8mm}
  coal: {color: "#22304f", width: 0.8mm}
layers:
  - name: dragon
    pen: [flame, coal]
    chaos: {shape: dragon, spacing: 0.8mm, lookback: 2}
output: {formats: [svg, png]}
