# The hexagon, with a Koch snowflake in every hole, in white on blue paper.
version: 2
page: {size: 210x210mm, margin: 14mm, color: "#16304d"}
seed: 6
pens:
  snow: {color: "#f2f6f8", width: 0.3mm}
layers:
  - name: hexagon
    chaos: {shape: hexagon, points: 60000, ratio: 2/3}
output: {formats: [svg, png]}
