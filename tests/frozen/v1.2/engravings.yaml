version: 1
page: {size: 180x120mm, margin: 0}
seed: 6
pens: {a: black, b: navy, c: teal, d: crimson, e: orange, f: green, g: purple, h: brown}
layers:
  - {pen: a, engrave: face.png, place: {width: 60, height: 60}}
  - {pen: b, engrave: sketch.png, place: {x: 60, width: 60, height: 60}}
  - pen: [c, d]
    chaos: {coefficients: [-2.5, 5, -1.9, 1, 0.188], symmetry: 5, engrave: true}
    place: {x: 120, width: 60, height: 60}
  - {pen: h, engrave: {fill: {text: R}}, place: {y: 60, width: 60, height: 60}}
  - pen: [e, g]
    engrave: {image: face.png, separate: pens, density: 0.6, smooth: 0.8, angle: 20}
    place: {x: 60, y: 60, width: 60, height: 60}
  - {pen: f, engrave: {tone: noise, shape: circle, density: 0.5}, place: {x: 120, y: 60, width: 60, height: 60}}
