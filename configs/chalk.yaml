# A portrait in white dots on black paper.
# The picture is of Grace Hopper, by James S. Davis of the US Navy, in the public domain.
version: 2
page: {size: a4, margin: 14mm, color: "#111114"}
pens:
  white: {color: "#f7f5ee", width: 0.35mm}
layers:
  - name: portrait
    stipple:
      image: admiral.jpg
      join: true
      crop: [14%, 0, 74%, 88%]
      levels: [26, 240]
      gamma: 1.35
output: {formats: [svg, png]}
