# A photograph in three pens, picked from a case of eight.
# The picture is by Rachel Michetti, who gave it to the public domain (CC0).
version: 2
page: {size: a4, landscape: true, margin: 14mm, color: "#fbf8f1"}
pens:                      # list what you own, light inks first
  lemon: {color: "#f7dc3c", width: 0.4mm}
  amber: {color: "#f2a11d", width: 0.4mm}
  sky: {color: "#58a8dc", width: 0.4mm}
  scarlet: {color: "#d3321f", width: 0.4mm}
  teal: {color: "#008080", width: 0.4mm}
  violet: {color: "#64399a", width: 0.4mm}
  navy: {color: "#1d2f5c", width: 0.4mm}
  umber: {color: "#3b2314", width: 0.4mm}
layers:
  - name: cup
    curve: {image: coffee.jpg, inks: 3, sharpen: 0.5, detail: 1}
output: {formats: [svg, png]}
