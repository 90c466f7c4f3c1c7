# A woven stack: each bolder iteration lies over the finer ones, and all from fine pens.
version: 2
page: {size: 297x297mm, margin: 15mm, color: "#fbf8f1"}
pens:
  indigo: {color: "#1d2f5c", width: 0.25mm}
  teal: {color: "#17808a", width: 0.4mm}
  coral: {color: "#dc5a38", width: 0.4mm}
  gold: {color: "#e0a02a", width: 0.4mm}
layers:
  - name: stack
    # A pen and a weight for each iteration.
    pen: [indigo, teal, coral, gold]
    weight: [0.25, 0.8, 2, 5]
    curve: {iterations: [14, 8, 6, 4], gap: 1mm, round: 1}
output: {formats: [svg, png]}
