# An edition of six: every combination of two inks and three ratios.
version: 1
page: {size: 148x148mm, margin: 16mm, color: "#fbf8f1"}
seed: 2
pens:
  ink: {color: "#20405c", width: 0.3mm}
layers:
  - name: flake
    chaos: {shape: hexagon, points: 40000}
sweep:                   # `seed: 1..20` would try twenty seeds of each
  pens.ink.color: ["#20405c", "#a8322a"]
  layers.flake.chaos.ratio: [0.6, 0.635, 2/3]
output:
  name: "edition-{index:02}"   # open index.html in the output folder to choose
