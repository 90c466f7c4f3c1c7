# Three pens that never touch: each layer clears a gap in those before it.
version: 2
page: {size: 210x210mm, margin: 14mm, color: "#fbf8f1"}
pens:
  teal: {color: "#3f8f96", width: 0.3mm}
  ochre: {color: "#e0a02a", width: 1.2mm}
  oxblood: {color: "#8f1f24", width: 2.4mm}
layers:
  - name: ground
    pen: teal
    curve: {iterations: 13}
    unbroken: true       # turns back at each gap, so it needs few lifts
  - name: middle
    pen: ochre
    curve: {iterations: 6, round: 1}
    knockout: 1.2mm      # bare paper between this ink and the ink before it
  - name: figure
    pen: oxblood
    curve: {iterations: 4, round: 1}
    knockout: 1.6mm
output:
  formats: [svg, png]
  split: true            # also a file for each pen
  registration: true     # the same crosses in every file
