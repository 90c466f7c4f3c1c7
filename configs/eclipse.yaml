# A stipple laid over a disc of one curve.
version: 2
page: {size: a4, margin: 8mm, color: "#fbf6ec"}
seed: 11
pens:
  sun: {color: "#e2622b", width: 0.4mm}
  slate: {color: "#1d2b45", width: 0.35mm}
  pencil: {color: "#6b6660", width: 0.25mm}
layers:
  - name: sun
    pen: sun
    curve: {fill: circle, round: 1}   # as fine as the pen allows
    place: {x: 28%, y: 14%, width: 68%, height: 42.7%}
  - name: mountain
    pen: slate
    chaos: {shape: triangle, points: 45000}
    place: {x: 3%, y: 30%, width: 92%, height: 49.3%}
    knockout: 0.9mm
  - name: title
    pen: pencil
    text: e c l i p s e
    place: {x: 38.5%, y: 85.5%, width: 21%, height: 2.4%}
output: {formats: [svg, png]}
