# A photograph as one unbroken line.
# The picture is of the astronaut Eileen Collins, by NASA, in the public domain.
version: 1
page: {size: a3, margin: 30mm, color: "#fbf8f1"}
pens:
  ink: {color: "#14161c", width: 0.3mm}
layers:
  - name: portrait
    curve:
      image: astronaut.jpg   # relative to this recipe
      shape: picture         # its own proportions
      gamma: 1.25            # lighter mid-tones
output: {formats: [svg, png]}
