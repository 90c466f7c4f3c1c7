# Barnsley's fern, with its dots spread evenly by shading.
version: 2
page: {size: a4, margin: 14mm, color: "#faf7ee"}
pens:
  frond: {color: "#24592f", width: 0.4mm}
layers:
  - name: fern
    chaos: {shape: fern, points: 80000, shade: true}
output: {formats: [svg, png]}
