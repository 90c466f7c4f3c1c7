# Affine maps written in the recipe: a trunk and three boughs.
version: 2
page: {size: 210x210mm, margin: 14mm, color: "#faf7ee"}
pens:
  moss: {color: "#33472a", width: 0.3mm}
layers:
  - name: oak
    chaos:
      points: 70000
      maps:   # a b c d e f p, with y up
        - [0.05, 0, 0, 0.42, 0, 0, 0.07]
        - [0.42, -0.38, 0.38, 0.42, 0, 0.3, 0.32]
        - [0.45, 0.35, -0.35, 0.45, 0, 0.24, 0.33]
        - [0.54, -0.05, 0.05, 0.54, 0, 0.38, 0.28]
output: {formats: [svg, png]}
