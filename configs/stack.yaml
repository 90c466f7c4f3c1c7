# Iterations 1 to 8 in one square, from a broad pale line to a fine dark one.
version: 2
page: {size: 210x210mm, margin: 14mm, color: "#fbf8f1"}
pens:
  sand: {color: "#f6e7c4", width: 3mm}
  apricot: {color: "#f4c69c", width: 1.4mm}
  coral: {color: "#e58a72", width: 0.5mm}
  night: {color: "#22304f", width: 0.6mm}
layers:
  - name: stack
    # The pens take turns over the iterations, a layer each.
    pen: [sand, sand, sand, apricot, apricot, coral, coral, night]
    curve: {iterations: 1..8, round: 0.8}
output: {formats: [svg, png]}
