# A photograph in three pens, picked from a case of eight.
# The picture is by Rachel Michetti, who gave it to the public domain (CC0).
version: 1
page: {size: a4, landscape: true, margin: 22mm, color: "#fbf8f1"}
pens:                      # list what you own, light inks first
  lemon: "#f7dc3c"
  amber: "#f2a11d"
  sky: "#58a8dc"
  scarlet: "#d3321f"
  teal: "#008080"
  violet: "#64399a"
  navy: "#1d2f5c"
  umber: "#3b2314"
layers:
  - name: cup
    curve: {image: coffee.jpg, inks: 3, sharpen: 0.5, detail: 1}
output: {formats: [svg, png]}
