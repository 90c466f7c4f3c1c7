version: 1
page: {size: 70x40mm, margin: 5}
layers:
  - text: {template: "{name}", font: sans, size: 5}
sweep: {rows: guests.csv, encoding: cp1250}
output: {gang: a5}
