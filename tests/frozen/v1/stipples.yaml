version: 1
page: 200x120mm
seed: 7
pens: {a: navy, b: {color: crimson, width: 0.4}}
layers:
  - {chaos: {points: 60}, place: {width: 25%, height: 50%}}
  - {chaos: {shape: carpet, points: 60, start: inside, skip: 0}, place: {x: 25%, width: 25%, height: 50%}}
  - {pen: [a, b], chaos: {shape: pentagon, points: 60, forbid: [0], lookback: 1, center: true}, place: {x: 50%, width: 25%, height: 50%}}
  - {chaos: {shape: hexagon, points: 15, rotation: 20, mark: {shape: circle, size: 2, fill: true}}, place: {x: 75%, height: 50%}}
  - {chaos: {shape: fern, points: 60, spacing: 1.5}, place: {y: 50%, width: 25%}}
  - {chaos: {maps: [[0.5, -0.5, 0.5, 0.5, 0, 0], [0.5, 0, 0, 0.5, 1, 0]], points: 60}, place: {x: 25%, y: 50%, width: 25%}}
  - {chaos: {vertices: [[0, 0], [4, 1], [1, 3]], ratio: 3/5, weights: [1, 2, 3], start: edge, points: 60}, place: {x: 50%, y: 50%}}
optimize: {fuse: false}
