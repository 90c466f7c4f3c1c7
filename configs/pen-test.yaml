# A sheet for trying a pen on a paper, and pairs of pens over each other.
# The first pen draws all but the overprints. Put the one to try first, with its nominal width.
version: 1
page: {size: a4, margin: 15mm}
pens:
  a: {color: "#1a1a1a", width: 0.3mm}
  b: {color: "#1f3a93", width: 0.3mm}
  c: {color: "#d7263d", width: 0.3mm}
  d: {color: "#f4c20d", width: 0.3mm}
layers:
  - {text: {lines: "Pen a:                                   Paper:", size: 3, align: left}, place: {x: 0, y: 4, width: 180, height: 6}}

  - {text: {lines: "1. Width: the widest gap with no paper showing, in mm", size: 3, align: left}, place: {x: 0, y: 22, width: 180, height: 6}}
  - {name: lines, svg: pen-test-lines.svg, place: {y: 30, height: 18}}
  - {text: {lines: "1", size: 2.5}, place: {x: 0, y: 49, width: 15, height: 6}}
  - {text: {lines: "0.8", size: 2.5}, place: {x: 15, y: 49, width: 15, height: 6}}
  - {text: {lines: "0.7", size: 2.5}, place: {x: 30, y: 49, width: 15, height: 6}}
  - {text: {lines: "0.6", size: 2.5}, place: {x: 45, y: 49, width: 15, height: 6}}
  - {text: {lines: "0.5", size: 2.5}, place: {x: 60, y: 49, width: 15, height: 6}}
  - {text: {lines: "0.4", size: 2.5}, place: {x: 75, y: 49, width: 15, height: 6}}
  - {text: {lines: "0.35", size: 2.5}, place: {x: 90, y: 49, width: 15, height: 6}}
  - {text: {lines: "0.3", size: 2.5}, place: {x: 105, y: 49, width: 15, height: 6}}
  - {text: {lines: "0.25", size: 2.5}, place: {x: 120, y: 49, width: 15, height: 6}}
  - {text: {lines: "0.2", size: 2.5}, place: {x: 135, y: 49, width: 15, height: 6}}
  - {text: {lines: "0.15", size: 2.5}, place: {x: 150, y: 49, width: 15, height: 6}}
  - {text: {lines: "0.1", size: 2.5}, place: {x: 165, y: 49, width: 15, height: 6}}

  - {text: {lines: "2. Iterations, and how close their strands come in mm", size: 3, align: left}, place: {x: 0, y: 66, width: 180, height: 6}}
  # These are meant to close up. Drawing them large and scaling them down spares the warning.
  - curve: 8
    place: {x: -37, y: 35, width: 104, height: 104}
    vpype: scale 0.25 0.25
  - {text: {lines: "8: 0.77", size: 2.5}, place: {x: 0, y: 101, width: 30, height: 6}}
  - curve: 9
    place: {x: -7, y: 35, width: 104, height: 104}
    vpype: scale 0.25 0.25
  - {text: {lines: "9: 0.54", size: 2.5}, place: {x: 30, y: 101, width: 30, height: 6}}
  - curve: 10
    place: {x: 23, y: 35, width: 104, height: 104}
    vpype: scale 0.25 0.25
  - {text: {lines: "10: 0.38", size: 2.5}, place: {x: 60, y: 101, width: 30, height: 6}}
  - curve: 11
    place: {x: 53, y: 35, width: 104, height: 104}
    vpype: scale 0.25 0.25
  - {text: {lines: "11: 0.27", size: 2.5}, place: {x: 90, y: 101, width: 30, height: 6}}
  - curve: 12
    place: {x: 83, y: 35, width: 104, height: 104}
    vpype: scale 0.25 0.25
  - {text: {lines: "12: 0.19", size: 2.5}, place: {x: 120, y: 101, width: 30, height: 6}}
  - curve: 13
    place: {x: 113, y: 35, width: 104, height: 104}
    vpype: scale 0.25 0.25
  - {text: {lines: "13: 0.14", size: 2.5}, place: {x: 150, y: 101, width: 30, height: 6}}

  - {text: {lines: "3. Tones, in line and in dots", size: 3, align: left}, place: {x: 0, y: 118, width: 180, height: 6}}
  - name: line ramp
    curve: {shape: rectangle, tone: {kind: linear, angle: 0}}
    place: {y: 126, height: 30}
  - name: dot ramp
    stipple: {tone: {kind: linear, angle: 0}, points: 5000, stretch: false}
    place: {y: 160, height: 10}

  - {text: {lines: "4. Overprints", size: 3, align: left}, place: {x: 0, y: 184, width: 180, height: 6}}
  - {text: {lines: "a + b", size: 2.5}, place: {x: 0, y: 220, width: 30, height: 6}}
  - {text: {lines: "a + c", size: 2.5}, place: {x: 30, y: 220, width: 30, height: 6}}
  - {text: {lines: "a + d", size: 2.5}, place: {x: 60, y: 220, width: 30, height: 6}}
  - {text: {lines: "b + c", size: 2.5}, place: {x: 90, y: 220, width: 30, height: 6}}
  - {text: {lines: "b + d", size: 2.5}, place: {x: 120, y: 220, width: 30, height: 6}}
  - {text: {lines: "c + d", size: 2.5}, place: {x: 150, y: 220, width: 30, height: 6}}
  - {pen: a, curve: 9, place: {x: 1, y: 192, width: 19, height: 19}}
  - {pen: a, curve: 9, place: {x: 31, y: 192, width: 19, height: 19}}
  - {pen: a, curve: 9, place: {x: 61, y: 192, width: 19, height: 19}}
  - {pen: b, curve: {iterations: 6, shape: circle}, place: {x: 9, y: 200, width: 19, height: 19}}
  - {pen: b, curve: 9, place: {x: 91, y: 192, width: 19, height: 19}}
  - {pen: b, curve: 9, place: {x: 121, y: 192, width: 19, height: 19}}
  - {pen: c, curve: {iterations: 6, shape: circle}, place: {x: 39, y: 200, width: 19, height: 19}}
  - {pen: c, curve: {iterations: 6, shape: circle}, place: {x: 99, y: 200, width: 19, height: 19}}
  - {pen: c, curve: 9, place: {x: 151, y: 192, width: 19, height: 19}}
  - {pen: d, curve: {iterations: 6, shape: circle}, place: {x: 69, y: 200, width: 19, height: 19}}
  - {pen: d, curve: {iterations: 6, shape: circle}, place: {x: 129, y: 200, width: 19, height: 19}}
  - {pen: d, curve: {iterations: 6, shape: circle}, place: {x: 159, y: 200, width: 19, height: 19}}
output: {formats: [svg, png], merge_pens: true}
