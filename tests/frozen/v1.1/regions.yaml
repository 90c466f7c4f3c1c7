version: 1
page: {size: 200x160mm, margin: 0}
pens: {a: {color: navy, width: 0.6}, b: {color: crimson, width: 0.8, refill: 1min, refill_overlap: 2}}
layers:
  - {curve: {fill: {text: B, font: serif}, iterations: 7}, place: {width: 48, height: 48}}
  - {curve: {fill: logo.svg, iterations: 6, round: 0.5}, place: {x: 50, width: 48, height: 48}}
  - {curve: {fill: cutout.png, iterations: 6}, place: {x: 100, width: 48, height: 48}}
  - {curve: {fill: {points: [[0, 0], [9, 2], [4, 8]]}, tone: linear, iterations: 8, darkness: 0.7}, place: {x: 150, height: 48}}
  - {curve: {fill: {polygon: "POLYGON ((0 0, 8 1, 9 9, 4 5, 0 8, 0 0))"}, iterations: 5}, place: {y: 50, width: 48, height: 48}}
  - {curve: {shape: rectangle, iterations: 3}, place: {x: 50, y: 50, width: 98, height: 48}}
  - pen: b
    curve: {image: hues.png, shape: picture, iterations: 7, crop: [10%, 0, 30, 90%], levels: [40, 220], sharpen: 1}
    place: {x: 150, y: 50, height: 48}
  - {pen: b, curve: {image: hues.png, levels: auto, iterations: 6}, place: {y: 102, width: 48}}
  - {pen: b, curve: 7, clip: {text: O, font: sans}, place: {x: 50, y: 102, width: 48}}
  - {pen: b, curve: 6, clip: {image: cutout.png, keep: outside}, place: {x: 100, y: 102, width: 48}}
  - {curve: 6, clip: circle, unbroken: true, place: {x: 150, y: 102}}
  - {pen: b, text: "1", knockout: 1.5, place: {x: 165, y: 120, width: 20, height: 20}}
