version: 1
page: {size: 60x40mm, margin: 5}
layers:
  - {chaos: {points: 30}, place: {width: 45%}}
  - {text: {template: "{guest}", size: 6}, place: {x: 50%}}
sweep: {rows: guests.csv}
optimize: {fuse: false}
output: {gang: a5}
