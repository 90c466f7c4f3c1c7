# A woven stack in gel pens, where no line is cut: each turns back at the one above.
version: 2
page: {size: 297x297mm, margin: 18mm, color: "#141b2d", border: {gap: 5mm, weight: 1mm, pen: gold}}
pens:
  steel: {color: "#7f9cc0", width: 0.25mm}
  mint: {color: "#9fe0d0", width: 0.4mm}
  copper: {color: "#e07a4a", width: 0.4mm}
  gold: {color: "#e8bb55", width: 0.4mm}
layers:
  - name: stack
    pen: [steel, mint, copper, gold]
    weight: [0.25, 0.7, 1.6, 4]
    curve: {iterations: [14, 8, 6, 4], gap: 0.8mm, round: 1}
    unbroken: true
output: {formats: [svg, png]}
