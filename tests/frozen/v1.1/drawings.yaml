version: 1
page: {size: 160x100mm, margin: 5}
seed: 12
pens: {a: black}
layers:
  - svg: {file: two-pens.svg, fit: none, pens: own}
  - {text: {template: "{index}/{count} · seed {seed}", size: 5}, place: {x: 50, height: 20}}
  - {text: {lines: Zoë, font: serif}, place: {x: 50, y: 22, width: 45, height: 20}}
  - {text: {lines: Łódź €, font: timesr}, place: {x: 100, y: 22, height: 20}}
  - {lines: [[[0, 0], [3, 1], [1, 4]], [[3, 1], [1, 4], [5, 5]]], place: {y: 50, width: 40}}
  - {lines: {strokes: [[0, 0], [2, 1], [1, 3]], dots: true}, place: {x: 50, y: 50, width: 40}}
  - lines: {strokes: "LINESTRING (110 60, 140 70, 120 90)", fit: none}
optimize: {dedupe: true}
