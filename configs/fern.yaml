# Barnsley's fern, evened out by a least distance between dots.
version: 1
page: {size: a4, margin: 24mm, color: "#faf7ee"}
pens:
  frond: {color: "#24592f", width: 0.4mm}
layers:
  - name: fern
    chaos: {shape: fern, points: 60000, spacing: 0.25mm}
output: {formats: [svg, png]}
