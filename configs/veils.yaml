# An icon like folded veils, in white ink on dark paper.
version: 2
page: {size: 210x210mm, margin: 14mm, color: "#141b2b"}
pens:
  chalk: {color: "#f6f1e4", width: 0.3mm}
layers:
  - name: veils
    chaos:
      coefficients: [-2.5, 5, -1.9, 1, 0.188]   # λ, α, β, γ, ω: change them a little at a time
      symmetry: 5
      points: 60000
output: {formats: [svg, png]}
