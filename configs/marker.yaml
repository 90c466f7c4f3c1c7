# A portrait in marker pen, for a market stall.
# The picture is of Grace Hopper, by James S. Davis of the US Navy, in the public domain.
version: 2
page: {size: a5, margin: 9mm, color: "#fbf8f1"}
pens:
  marker: {color: "#1d2f5c", width: 0.8mm}
layers:
  - name: portrait
    engrave:
      image: admiral.jpg
      crop: [21%, 1%, 60%, 72%]    # a broad pen needs a close crop
      levels: [10, 250]
      smooth: 0.35
output: {formats: [svg, png]}
