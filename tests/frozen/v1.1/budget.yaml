version: 1
page: a5
budget: 1min
layers: [chaos: {points: 400}]
optimize: {fuse: false}
