# Seeded noise as the tone: bulbs and classic cells of every size.
version: 2
page: {size: 210x210mm, margin: 14mm, color: "#fbf8f1"}
seed: 4
pens:
  prussian: {color: "#173a5e", width: 0.3mm}
layers:
  - name: clouds
    curve:
      tone: {kind: noise, scale: 0.16}
      darkness: 0.7
      gamma: 1.8
      round: 0.8
output: {formats: [svg, png]}
