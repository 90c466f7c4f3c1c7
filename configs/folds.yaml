# An icon, engraved along its folds.
version: 2
page: {size: 210x210mm, margin: 14mm, color: "#fbf8f1"}
seed: 115
pens:
  ink: {color: "#1b2440", width: 0.3mm}
layers:
  - chaos: {shape: icon, engrave: true}   # another picture for every seed
output: {formats: [svg, png]}
