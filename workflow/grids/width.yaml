# Large and wide designs, in about 45 CPU minutes.
publish: false
job_seconds: 200
grids:
  - &goals
    methods: [maximin, maxpro, uniform]
    n: [350, 600, 700, 750, 800, 900]
    p: {from: 2, to: 12}
    effort: 1.5
  - {<<: *goals, n: [50, 100, 150, 200, 250, 300, 400, 500], p: {from: 21, to: 40}}
  - &thousands {<<: *goals, methods: [maximin, maxpro], n: [1024, 1500, 2000]}
  - &more {<<: *thousands, n: [2500, 3000, 4000, 5000], p: {from: 2, to: 10}}
  - {<<: *thousands, methods: [uniform], seeds: [1]}
  - {<<: *more, methods: [uniform], seeds: [1]}
