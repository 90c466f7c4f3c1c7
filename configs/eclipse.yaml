# A stipple laid over a curve that is clipped to a disc.
version: 1
page: {size: a4, margin: 20mm, color: "#fbf6ec"}
seed: 11
pens:
  sun: {color: "#e2622b", width: 0.4mm}
  slate: {color: "#1d2b45", width: 0.35mm}
  pencil: {color: "#6b6660", width: 0.25mm}
layers:
  - name: sun
    pen: sun
    curve: {iterations: 12, round: 1}
    place: {x: 50, y: 28, width: 120, height: 120}
    clip: circle         # the largest circle in the layer's box
  - name: mountain
    pen: slate
    chaos: {shape: triangle, points: 45000}
    place: {x: 0, y: 72, width: 160, height: 138.6}
    knockout: 0.9mm
  - name: title
    pen: pencil
    text: {lines: e c l i p s e, size: 4mm}
    place: {y: 228, height: 10}
output: {formats: [svg, png]}
