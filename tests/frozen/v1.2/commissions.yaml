version: 1
page: {size: 180x180mm, margin: 0}
pens: {a: black, b: navy, c: crimson, d: teal, e: orange, f: green, g: purple, h: brown}
layers:
  - pen: a
    curve: {iterations: 9, fill: {file: badge.svg, rule: painted}}
    place: {width: 60, height: 60}
  - pen: [b, c]
    curve: {iterations: 9, fill: {file: badge.svg, colors: true}}
    place: {x: 60, width: 60, height: 60}
  - pen: d
    curve: {iterations: 12, fill: {file: badge.svg, rule: nested}}
    place: {x: 120, width: 60, height: 60}
  - pen: e
    curve: {iterations: 8, fill: {image: yellow.png, rule: painted}}
    place: {y: 60, width: 40, height: 60, anchor: bottom}
  - pen: f
    text: {lines: "Thank you both for a lovely evening", size: 6, wrap: true}
    place: {x: 60, y: 60, width: 60, height: 60}
  - pen: g
    text: {lines: "A name too long for its card", size: 12, shrink: true}
    place: {x: 120, y: 60, width: 60, height: 60}
  - pen: h
    text: {lines: HULL, font: sticks.ttf, size: 12}
    place: {y: 120, width: 60, height: 60}
  - pen: h
    text: {lines: HULL, font: sticks.ttf, size: 12, strokes: outline}
    place: {x: 60, y: 120, width: 60, height: 60}
  - pen: h
    text: {lines: HULL, font: sticks.ttf, size: 12, strokes: open}
    place: {x: 120, y: 120, width: 60, height: 60}
