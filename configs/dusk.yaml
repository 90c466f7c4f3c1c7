# A linear tone in a hexagon: the line gathers towards the ground.
version: 2
page: {size: 210x210mm, margin: 14mm, color: "#fbf5ea"}
pens:
  wine: {color: "#6e1f35", width: 0.35mm}
layers:
  - name: dusk
    curve: {shape: hexagon, tone: {kind: linear, angle: 90}, gamma: 2, min_iterations: 6, round: 1}
output: {formats: [svg, png]}
