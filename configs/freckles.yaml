# A stippled photograph, whose dots grow in the shadows.
# The picture is of the astronaut Eileen Collins, by NASA, in the public domain.
version: 2
page: {size: a4, margin: 14mm, color: "#fbf8f1"}
pens:
  ink: {color: "#241a16", width: 0.3mm}
layers:
  - name: portrait
    stipple:
      image: astronaut.jpg
      crop: [52, 4, 180, 226]
      sharpen: 1.5
      gamma: 0.75
      mark: {shape: circle, fill: true, size: 0.55mm, smallest: 0.3mm}
output: {formats: [svg, png]}
