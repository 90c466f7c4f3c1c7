# The Vicsek fractal, with its smaller copies picked out by an earlier jump.
version: 2
page: {size: 210x210mm, margin: 14mm, color: "#fbf5ea"}
pens:
  indigo: {color: "#23355f", width: 0.35mm}
  madder: {color: "#c53b2b", width: 0.35mm}
layers:
  - name: vicsek
    pen: [indigo, indigo, indigo, indigo, madder]   # four corners, then the centre
    chaos: {shape: vicsek, points: 60000, lookback: 1}
    place: {x: 15%, y: 15%, width: 70%, height: 70%, rotate: 45}
output: {formats: [svg, png]}
