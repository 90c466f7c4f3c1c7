version: 1
page: {size: 180x120mm, margin: 0}
pens:
  a: {color: black, width: 0.6}
  b: {color: navy, width: 0.6}
  c: {color: crimson, width: 0.6}
  d: {color: teal, width: 0.6}
  e: {color: green, width: 0.6}
  f: {color: purple, width: 0.6}
layers:
  - {pen: [b, c], curve: {image: face.png, shape: square}, place: {width: 58, height: 58}}
  - {svg: ../v1.1/two-pens.svg, place: {x: 60, width: 58, height: 58}}
  - {pen: d, curve: {iterations: 8, fill: badge.svg}, place: {x: 120, width: 58, height: 58}}
  - {pen: e, text: {lines: Far too wide, size: 12}, place: {x: 30, y: 60, width: 40, height: 58}}
  - {pen: f, lines: [[[0, 0], [4, 0], [4, 3]], [[1, 0], [3, 0], [3, -2]]], place: {x: 120, y: 60, width: 58, height: 58}}
