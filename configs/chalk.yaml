# A portrait in white ink on black paper.
# The picture is of the astronaut Eileen Collins, by NASA, in the public domain.
version: 1
page: {size: a3, margin: 32mm, color: "#111114"}
pens:
  white: {color: "#f7f5ee", width: 0.35mm}
layers:
  - name: portrait
    curve:
      image: astronaut.jpg
      separate: pens               # it works out that the ink goes in the highlights
      crop: [10%, 0, 78%, 78%]
      levels: [25, 235]
      sharpen: 1.2
output: {formats: [svg, png]}
