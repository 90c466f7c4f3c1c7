version: 1
page: {size: 200x120mm}
layers: [curve: {shape: rectangle, iterations: 4}]
output: {tile: {size: a6, border: 12, overlap: 4}}
