# The default grid: every method, in a few minutes on two cores. See docs/workflow.md for the keys.
job_seconds: 10
grids:
  - methods: [maximin, maximin-l1, maxpro, uniform]
    n: [{from: 4, to: 12}, 16, 20, 30]
    p: {from: 2, to: 6}
  - methods: [maximin, maximin-l1, maxpro, uniform, uniform-wd, uniform-md]
    n: [12, 24]
    p: [4, 6]
    levels: [3, 4]
  - methods:
      [audze-eglais, maxpro-continuous, uniform-wd, uniform-md, uniform-projection,
       near-orthogonal, orthogonal, arcsine, max-entropy, nguyen-lin, omlhd, periodic, sliced]
    n: [16, 20, 30]
    p: [2, 5]
  - methods: [mdle, ole, level-permutation]
    n: [16, 27, 32]
    p: [3, 5]
  - methods:
      [glp, williams, williams-modified, costas, olh-foldover, olh-oa, olh-stacked, olh-rotation,
       osoa, osoa-2plus, soa, soa-2plus]
    n: {from: 5, to: 33}
    p: full
  - methods: [williams]
    sizes: [[11, 10]]
  - methods: [maxpro]
    sizes: [[20, 4]]
    profiles: true

  - methods: [maximin-continuous, minimax-continuous]
    n: [10, 20]
    p: [2, 3]
