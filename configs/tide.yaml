# A word with a tone running through it, a closed line for each letter.
version: 2
page: {size: 297x150mm, margin: 14mm, color: "#fbf8f1"}
pens:
  sea: {color: "#12446b", width: 0.25mm}
layers:
  - name: word
    curve:
      fill: {text: TIDE, font: sans}
      tone: {kind: linear, angle: 80}
      gamma: 1.3
      min_iterations: 14
      round: 0.5
output: {formats: [svg, png]}
