# A monogram in one unbroken line: the pen never lifts.
version: 2
page: {size: 210x210mm, margin: 14mm, color: "#14213a"}
pens:
  gold: {color: "#e6bd62", width: 0.4mm}
layers:
  - name: ampersand
    curve:
      fill: {text: "&", font: serif}   # or an SVG, or a cut-out picture
      round: 1
output: {formats: [svg, png]}
