# A poster of iterations: halve every triangle, and join their centres again.
version: 2
page: {size: a3, margin: 8mm, color: "#fbf8f1"}
pens:
  indigo: {color: "#1d2f5c", width: 0.4mm}
  coral: {color: "#e58a72", width: 0.2mm}
layers:
  - name: iterations
    pen: [indigo, coral]
    weight: [0.9, 0.2]
    curve: {triangles: true, round: 0.4}
    grid:
      sweep: {iterations: 1..6}
      columns: 2
      gap: 5mm
      caption: "{iterations}"
    place: {x: 5%, y: 3%, width: 90%, height: 87%}
  - name: title
    pen: indigo
    text: {lines: The Sierpiński curve, size: 9mm}
    weight: 0.7mm
    place: {x: 10%, y: 92%, width: 80%, height: 5%}
output: {formats: [svg, png]}
