# The Sierpiński gasket in dots: jump halfway to a random corner, and take its colour.
version: 2
page: {size: 210x210mm, margin: 14mm, color: "#fbf8f1"}
seed: 3
pens:
  indigo: {color: "#1d2f5c", width: 0.35mm}
  teal: {color: "#17808a", width: 0.35mm}
  coral: {color: "#dc5a38", width: 0.35mm}
layers:
  - name: gasket
    pen: [indigo, teal, coral]
    chaos: {shape: triangle, points: 30000, lookback: 2}
output: {formats: [svg, png]}
