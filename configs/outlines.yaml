# The curve in a triangle, a pentagon, a hexagon and a circle, each stacked.
version: 2
page: {size: 210x210mm, margin: 14mm, color: "#fbf8f1"}
pens:
  blush: {color: "#f2b9a0", width: 1.4mm}
  plum: {color: "#4a2545", width: 0.35mm}
layers:
  - pen: [blush, plum]
    curve: {shape: triangle, iterations: [2, 6], round: 1}
    place: {width: 47%, height: 47%}
  - pen: [blush, plum]
    curve: {shape: pentagon, iterations: [2, 6], round: 1}
    place: {x: 53%, height: 47%}
  - pen: [blush, plum]
    curve: {shape: hexagon, iterations: [2, 6], round: 1}
    place: {y: 53%, width: 47%}
  - pen: [blush, plum]
    curve: {shape: circle, iterations: [2, 6], round: 1}
    place: {x: 53%, y: 53%}
output: {formats: [svg, png]}
