# A turn after every jump, and a centre that is picked more often.
version: 2
page: {size: 210x210mm, margin: 14mm, color: "#fbf8f1"}
pens:
  sea: {color: "#155e6b", width: 0.25mm}
  ember: {color: "#d8612f", width: 0.25mm}
layers:
  - name: whirl
    pen: [sea, sea, sea, sea, sea, ember]
    chaos:
      shape: pentagon
      center: true
      ratio: 0.64
      rotation: 18
      weights: [2, 2, 2, 2, 2, 3]
      points: 100000
output: {formats: [svg, png]}
