# A greeting card: a hexagon star on a gasket tree on a carpet base.
# The tree is an idea from curmi.com.
version: 2
page: {size: a4, margin: 8mm, color: "#fdfaf2"}
seed: 25
pens:
  yellow: {color: "#e8a806", width: 0.15mm}
  green: {color: "#1c6b3c", width: 0.2mm}
  brown: {color: "#6f4322", width: 0.2mm}
  red: {color: "#b3202c", width: 0.5mm}
layers:                 # each box begins where the last one ends
  - name: star          # a fifth of the tree's width
    pen: yellow
    chaos: {shape: hexagon, points: 100000}
    place: {y: 6%, height: 12.3%}
  - name: tree
    pen: green
    chaos: {shape: triangle, points: 100000}
    place: {y: 18.3%, height: 46.2%}
  - name: base          # a quarter of the tree's width
    pen: brown
    chaos: {shape: carpet, points: 100000}
    place: {y: 64.5%, height: 13.3%}
  - name: greeting
    pen: red
    text:
      lines: [Merry Christmas, and a Happy New Year]
      font: scripts
      wrap: true
    place: {x: 12%, y: 83%, width: 76%, height: 10.5%}
output: {formats: [svg, png]}
