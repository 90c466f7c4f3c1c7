# A hexagon with its midpoints, where no vertex's neighbours may come next.
version: 2
page: {size: 210x210mm, margin: 14mm, color: "#fbf8f1"}
pens:
  navy: {color: "#1f3563"}
  gold: {color: "#cf8f1c"}
layers:
  - name: lattice
    pen: [navy, gold]   # corners and midpoints take turns
    chaos: {shape: hexagon, midpoints: true, ratio: 0.72, forbid: [1, -1], points: 80000}
output: {formats: [svg, png]}
