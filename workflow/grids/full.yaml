# What the shipped catalog covers, beside records.yaml and papers.yaml.
publish: false
grids:
  - methods: [maximin, maximin-l1, maxpro, maxpro-continuous, uniform]
    n: {from: 2, to: 100}
    p: {from: 2, to: 20}
  - methods: [near-orthogonal]
    n: {from: 12, to: 100}
    p: {from: 2, to: 20}
    min_runs_per_factor: 2
  - methods: [uniform-projection]
    n: {from: 2, to: 50}
    p: {from: 2, to: 10}

  - methods: &main [maximin, maxpro, uniform]
    n: {from: 101, to: 300}
    p: {from: 2, to: 10}
  - methods: *main
    runs_per_factor: [10, 20]
    p: {from: 2, to: 50}
  - methods: *main
    n: [128, 150, 200, 250, 256, 300, 400, 500, 512, 1000]
    p: {from: 2, to: 20}

  - methods: [glp, williams, williams-modified, costas, olh-foldover, olh-oa]
    n: {from: 2, to: 130}
    p: full
  - methods: [olh-stacked, olh-rotation, osoa, osoa-2plus, soa, soa-2plus]
    n: {from: 4, to: 300}
    p: full
