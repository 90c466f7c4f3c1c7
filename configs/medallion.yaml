# An icon that its seed invents, in a ring of one gold line.
version: 2
page: {size: 210x210mm, margin: 14mm, color: "#101c33"}
seed: 6
pens:
  gold: {color: "#e9be5f", width: 0.35mm}
  ice: {color: "#e4f1f7", width: 0.3mm}
layers:
  - name: ring
    pen: gold
    curve: {shape: circle, tone: radial, gamma: 0.55, round: 1}
    clip:
      shape: circle
      keep: outside
      place: {x: 15%, y: 15%, width: 70%, height: 70%}
  - name: icon
    pen: ice
    chaos: {shape: icon, points: 24000}
    place: {x: 17%, y: 17%, width: 66%, height: 66%}
output: {formats: [svg, png]}
