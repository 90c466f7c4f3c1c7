# A colour photograph in four lines: cyan, magenta, yellow and black.
# The picture is by Rachel Michetti, who gave it to the public domain (CC0).
version: 2
page: {size: a4, landscape: true, margin: 14mm}
pens:
  fine: {width: 0.3mm}       # the process colours take this pen's width
layers:
  - name: coffee
    curve: {image: coffee.jpg, separate: cmyk}
output: {formats: [svg, png]}
