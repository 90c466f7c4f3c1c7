# Iteration 6, with its round bulbs, beside the classic iteration 7.
version: 1
page: {size: a4, landscape: true, margin: 22mm, color: "#fbf8f1"}
pens:
  vermilion: {color: "#cf4426", width: 0.8mm}
  indigo: {color: "#1f3563", width: 0.8mm}
  pencil: {color: "#55524c", width: 0.25mm}
layers:
  - name: bulb
    pen: vermilion
    curve: {iterations: 6}
    place: {y: 12, width: 47%, height: 120}   # a bare length is in mm
  - name: classic
    pen: indigo
    curve: {iterations: 7}
    place: {x: 53%, y: 12, width: 47%, height: 120}
  - name: bulb caption
    pen: pencil
    text: {lines: iteration 6, size: 3.5mm}
    place: {y: 140, width: 47%, height: 10}
  - name: classic caption
    pen: pencil
    text: {lines: iteration 7, size: 3.5mm}
    place: {x: 53%, y: 140, width: 47%, height: 10}
output: {formats: [svg, png]}
