# The classic, odd iterations in three blues.
version: 2
page: {size: 210x210mm, margin: 14mm, color: "#f8f9f6"}
pens:
  mist: {color: "#c4e0e0", width: 4mm}
  lagoon: {color: "#5fb0bd", width: 1.4mm}
  navy: {color: "#14305a", width: 0.4mm}
layers:
  - name: odd
    pen: [mist, lagoon, navy]
    curve: {iterations: [5, 7, 9]}
output: {formats: [svg, png]}
