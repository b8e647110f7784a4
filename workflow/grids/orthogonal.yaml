# Orthogonal Latin hypercubes. None has 2 runs more than a multiple of 4.
publish: false
grids:
  - {methods: [orthogonal], n: {from: 2, to: 50}, p: {from: 2, to: 10}, effort: 4}
  - {methods: [orthogonal], n: {from: 51, to: 100}, p: {from: 2, to: 8}, effort: 2}
  - methods: [orthogonal]
    n:
      [{from: 4, to: 300, step: 4}, {from: 5, to: 300, step: 4}, {from: 7, to: 300, step: 4}]
    p: full
  - methods: [orthogonal]
    n: [{from: 104, to: 130, step: 4}, {from: 101, to: 130, step: 4}, {from: 103, to: 130, step: 4},
        140, 160, 180, 200, 240, 256, 300]
    p: {from: 2, to: 8}
    effort: 2
  - methods: [orthogonal]
    n: [16, 25, 32, 33, 48, 49, 64, 65, 80, 81, 96, 97, 121, 128, 129]
    p: {from: 9, to: 20}
