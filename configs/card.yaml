# A greeting card: a hexagon star on a gasket tree on a carpet base.
# The tree is an idea from curmi.com.
version: 1
page: {size: a4, margin: 25mm, color: "#fdfaf2"}   # leaves 160 x 247 mm
seed: 25
pens:
  yellow: {color: "#e8a806", width: 0.15mm}
  green: {color: "#1c6b3c", width: 0.2mm}
  brown: {color: "#6f4322", width: 0.2mm}
  red: {color: "#b3202c", width: 0.5mm}
layers:
  - name: star          # a fifth of the tree's width
    pen: yellow
    chaos: {shape: hexagon, points: 100000}
    place: {x: 65, y: 0, width: 30, height: 34.65}
  - name: tree
    pen: green
    chaos: {shape: triangle, points: 100000}
    place: {x: 5, y: 34.65, width: 150, height: 129.91}
  - name: base          # a quarter of the tree's width
    pen: brown
    chaos: {shape: carpet, points: 100000}
    place: {x: 61.25, y: 164.56, width: 37.5, height: 37.5}
  - name: greeting
    pen: red
    text:
      lines: [Merry Christmas, and a Happy New Year]
      font: scripts
      size: 8.5mm
    place: {y: 213, height: 34}
output: {formats: [svg, png]}
