# A wedding card: two names cut out of a ground that stays unbroken.
version: 2
page: {size: a5, landscape: true, margin: 10mm, color: "#fdfaf2"}
pens:
  sage: {color: "#4f7563", width: 0.2mm}
  wine: {color: "#8a2338", width: 0.4mm}
layers:
  - name: ground
    pen: sage
    curve: {shape: rectangle, iterations: 15, round: 1}
    place: {height: 83%}
    clip:
      text: [Zoë &, Łukasz]
      font: serif
      keep: outside
      place: {x: 8%, y: 9%, width: 84%, height: 65%}
    unbroken: true       # the line turns back at the letters
  - name: date
    pen: wine
    text: {lines: Kraków · 12 June 2027, font: scriptc}
    place: {x: 10%, y: 89%, width: 80%, height: 7.5%}
output: {formats: [svg, png]}
