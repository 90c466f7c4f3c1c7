# The Sierpiński gasket in 20,000 dots: jump halfway to a random corner.
version: 2
page: {size: 210x210mm, margin: 14mm, color: "#fbf8f1"}
seed: 3
pens:
  ink: {color: "#1b2440", width: 0.35mm}
layers:
  - name: gasket
    chaos: {shape: triangle, points: 20000}
output: {formats: [svg, png]}
