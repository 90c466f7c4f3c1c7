version: 1
page: {size: 180x120mm, margin: 0}
seed: 4
pens:
  a: {color: black, width: 0.5}
  b: {color: navy, width: 0.5}
  c: {color: teal, width: 0.5}
  d: {color: crimson, width: 0.5}
  e: {color: orange, width: 0.5}
layers:
  - {pen: a, curve: {image: face.png, detail: 1}, place: {width: 60, height: 60}}
  - pen: b
    curve: {image: face.png, detail: 0.5, round: 1, fill: {text: O}}
    place: {x: 60, width: 60, height: 60}
  - {pen: c, stipple: {image: face.png, join: true}, place: {x: 120, width: 60, height: 60}}
  - pen: d
    stipple: {tone: linear, join: true, join_distance: 3}
    place: {y: 60, width: 60, height: 60}
  - pen: e
    chaos: {coefficients: [-2.5, 5, -1.9, 1, 0.188], symmetry: 5, shade: true, join: true}
    place: {x: 60, y: 60, width: 60, height: 60}
