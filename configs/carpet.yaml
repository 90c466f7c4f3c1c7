# The Sierpiński carpet: jump two thirds of the way to a corner or a midpoint.
version: 2
page: {size: 210x210mm, margin: 14mm, color: "#fbf5ea"}
seed: 5
pens:
  madder: {color: "#96261f", width: 0.35mm}
layers:
  - name: carpet
    chaos: {shape: carpet, points: 120000}
output: {formats: [svg, png]}
