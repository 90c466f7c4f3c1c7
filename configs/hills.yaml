# Hatched hills under a sun of one curve. Each hides what lies behind it.
version: 2
page: {size: a4, landscape: true, margin: 14mm, color: "#fbf6ea", border: 2mm}
pens:
  indigo: {color: "#1d2f5c", width: 0.3mm}
  teal: {color: "#17808a", width: 0.3mm}
  rust: {color: "#d0481f", width: 0.35mm}
layers:
  - name: sun
    pen: rust
    curve: {shape: circle, tone: radial, round: 1}
    place: {x: 48%, y: 5%, width: 42%, height: 62%}
  - name: far
    pen: teal
    engrave:
      fill: {fit: none, points: [[0%, 52%], [12%, 38%], [19%, 44%], [33%, 20%], [47%, 46%], [53%, 41%], [68%, 62%], [84%, 47%], [100%, 60%], [100%, 100%], [0%, 100%]]}
      angle: -60
      density: 0.55
      outlines: true
    opaque: true
    knockout: 1mm
  - name: middle
    pen: indigo
    engrave:
      fill: {fit: none, points: [[0%, 74%], [17%, 57%], [38%, 76%], [55%, 63%], [70%, 75%], [88%, 64%], [100%, 72%], [100%, 100%], [0%, 100%]]}
      angle: 35
      density: 0.7
      outlines: true
    opaque: true
    knockout: 1mm
  - name: near
    pen: indigo
    engrave:
      fill: {fit: none, points: [[0%, 92%], [24%, 80%], [52%, 93%], [76%, 82%], [100%, 90%], [100%, 100%], [0%, 100%]]}
      angle: -20
      cross: true
      density: 1.4
      outlines: true
    opaque: true
    knockout: 1mm
output: {formats: [svg, png]}
