# Seeded noise as the tone: bulbs and classic cells of every size.
version: 1
page: {size: 210x210mm, margin: 20mm, color: "#fbf8f1"}
seed: 4
pens:
  prussian: {color: "#173a5e", width: 0.3mm}
layers:
  - name: clouds
    curve:
      tone: {kind: noise, scale: 0.16}
      iterations: 16       # the most
      min_iterations: 9
      gamma: 1.8
      round: 0.8
output: {formats: [svg, png]}
