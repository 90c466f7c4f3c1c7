# A place to start: a curve and a stipple, in two pens.
# Draw it with `plotkit render starter.yaml`. Only `layers` is required.
version: 1

page:
  size: a4            # a name from `plotkit list papers`, or a size such as 200x150mm
  landscape: false
  margin: 22mm
  color: "#fbf8f1"    # for previews only; never plotted

seed: 1               # another number gives other dots; `random` draws one

pens:
  indigo: {color: "#23355f", width: 0.5mm}
  rust: {color: "#b8482b", width: 0.4mm}

layers:               # plotted in this order
  - name: lace
    pen: indigo
    curve:
      iterations: 8   # even: round bulbs; odd: the classic curve; 1..8: a stack
      round: 0.7
    place: {y: 52%, height: 48%}   # a box inside the margins

  - name: gasket
    pen: rust
    chaos:
      shape: triangle # see `plotkit list shapes`
      points: 12000
    place: {x: 13%, y: 6%, width: 74%, height: 43%}

output:
  formats: [svg, png]
