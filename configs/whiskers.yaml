# A cat in joined dots, on a postcard.
# The picture is by Stéfan van der Walt, who gave it to the public domain (CC0).
version: 2
page: {size: a6, landscape: true, margin: 7mm, color: "#fbf8f1"}
pens:
  ink: {color: "#241a16", width: 0.3mm}
layers:
  - name: cat
    stipple:
      image: cat.jpg
      join: true               # the pen stays down between near dots
      levels: [17, 185]
      join_distance: 1.3mm     # farther is quicker
output: {formats: [svg, png]}
