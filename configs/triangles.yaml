# How the curve is made: it joins the centres of a square's triangles.
version: 2
page: {size: 210x210mm, margin: 14mm, color: "#fbf8f1"}
pens:
  ruby: {color: "#b3202c", width: 1.2mm}
  pencil: {color: "#9aa3ad", width: 0.2mm}
layers:
  - name: lesson
    pen: [ruby, pencil]   # the triangles take the next pen
    curve: {iterations: 6, triangles: true, round: 0.5}
output: {formats: [svg, png]}
