version: 1
page: {size: 90x36mm, margin: 2}
pens: {teal: {color: teal, width: 1}, orange: {color: orange, width: 1}, plum: {color: purple, width: 1}}
layers:
  - {name: mixed, curve: {image: hues.png, separate: pens}, place: {width: 40}}
  - {name: chosen, curve: {image: hues.png, inks: 2}, place: {x: 46}}
