# A circle with a radial tone, inverted: one gold line on black paper.
version: 2
page: {size: 210x210mm, margin: 14mm, color: "#12131a"}
pens:
  gold: {color: "#e6bd62", width: 0.35mm}
layers:
  - name: halo
    curve: {shape: circle, tone: radial, invert: true, gamma: 2.2, min_iterations: 6, round: 1}
output: {formats: [svg, png]}
