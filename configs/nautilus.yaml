# A system from a Fractint .ifs file.
version: 2
page: {size: 210x210mm, margin: 14mm, color: "#fbf8f1"}
pens:
  sepia: {color: "#4b2e21", width: 0.4mm}
layers:
  - name: shell
    chaos:
      ifs: garden.ifs:nautilus   # the file also holds `tree`
      spacing: 0.27mm
output: {formats: [svg, png]}
