# A place to start: a sun and a sea, each one curve, and peaks of dots.
# Draw it with `plotkit render starter.yaml`. Only `layers` is required.
version: 2

page:
  size: a4            # a name from `plotkit list papers`, or a size such as 200x150mm
  landscape: true
  margin: 14mm
  color: "#fbf6ea"    # for previews only; never plotted

seed: 1               # another number gives other dots; `random` draws one

pens:
  rust: {color: "#d0481f", width: 0.4mm}
  indigo: {color: "#1d2f5c", width: 0.35mm}

layers:               # plotted in this order
  - name: sun
    pen: rust
    curve:
      shape: circle
      tone: radial    # the line crowds where the tone is dark
      round: 1
    place: {x: 55%, y: 2%, width: 42%, height: 62%, anchor: top}   # inside the margins; mm work too

  - name: peak
    pen: indigo
    chaos:
      shape: triangle # see `plotkit list shapes`
      points: 16000
    place: {x: 21.8%, y: 12%, width: 43.6%, height: 57%, anchor: bottom}

  - name: hill
    pen: indigo
    chaos: {shape: triangle, points: 4000}
    place: {y: 40.5%, width: 21.8%, height: 28.5%, anchor: bottom}

  - name: sea
    pen: indigo
    curve:
      shape: rectangle
      tone: {kind: linear, angle: 270}
      round: 1
    place: {y: 70%}

output:
  formats: [svg, png]
