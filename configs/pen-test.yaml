# A sheet for trying a pen on a paper, and pairs of pens over each other.
# The first pen draws all but the overprints. Put the one to try first, with its nominal width.
version: 2
page: {size: a6, margin: 7mm}
pens:
  a: {color: "#1a1a1a", width: 0.3mm}
  b: {color: "#1f3a93", width: 0.3mm}
  c: {color: "#d7263d", width: 0.3mm}
  d: {color: "#f4c20d", width: 0.3mm}
layers:
  # With `fit: none` nothing is scaled, so the figures in mm are true on any paper.
  - name: widths
    pen: a
    svg: {file: pen-test-widths.svg, fit: none}
    place: {y: 1%, width: 91mm, height: 25mm}
  - name: curves
    pen: a
    svg: {file: pen-test-curves.svg, fit: none}
    place: {y: 29.5%, width: 91mm, height: 21mm}

  - name: tones
    text: {lines: "3. Tones, in line and in dots", size: 2mm, align: left}
    place: {y: 54%, height: 4%, anchor: bottom}
  - name: line ramp
    curve: {shape: rectangle, tone: {kind: linear, angle: 0}}
    place: {y: 59%, height: 11%}
  - name: dot ramp
    stipple: {tone: {kind: linear, angle: 0}, stretch: false}
    place: {y: 71%, height: 5%}

  - name: overprints
    pen: [a, b, c, d]
    svg: {file: pen-test-overprints.svg, fit: none}
    place: {y: 79%, width: 91mm, height: 21mm}
output: {formats: [svg, png], merge_pens: true}
