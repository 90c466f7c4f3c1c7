# The even iterations, rounded, in gel pens on dark paper.
version: 2
page: {size: 210x210mm, margin: 14mm, color: "#161d2e"}
pens:
  copper: {color: "#a8502f", width: 2mm}
  gold: {color: "#d9a441", width: 1mm}
  white: {color: "#eef0f2", width: 0.35mm}
layers:
  - name: even
    pen: [copper, gold, white]
    curve:
      iterations: [4, 6, 8]
      round: 1          # no straight part is left
output: {formats: [svg, png]}
