# Iteration 6, with its round bulbs, beside the classic iteration 7.
version: 2
page: {size: a4, landscape: true, margin: 14mm, color: "#fbf8f1"}
pens:
  vermilion: {color: "#cf4426", width: 0.8mm}
  indigo: {color: "#1f3563", width: 0.8mm}
  pencil: {color: "#55524c", width: 0.25mm}
layers:
  - name: bulb
    pen: vermilion
    curve: {iterations: 6}
    place: {x: 2%, width: 45%, height: 75%, anchor: bottom}   # on its caption, on any paper
  - name: classic
    pen: indigo
    curve: {iterations: 7}
    place: {x: 53%, width: 45%, height: 75%, anchor: bottom}
  - name: bulb caption
    pen: pencil
    text: iteration 6
    place: {x: 14.5%, y: 81%, width: 20%, height: 2.4%}
  - name: classic caption
    pen: pencil
    text: iteration 7
    place: {x: 65.5%, y: 81%, width: 20%, height: 2.4%}
output: {formats: [svg, png]}
