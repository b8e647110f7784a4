# The grid that made catalog.sqlite, parquet/ and build/.
publish: false
grids:
  - {methods: [maximin, maxpro, uniform, maximin-continuous, minimax-continuous], n: 9, p: 2, effort: 0.1}
  - {methods: [orthogonal], n: 12, p: 4, effort: 0.1}
  - {methods: [uniform], n: 12, p: 3, levels: 4, effort: 0.1}
  - {methods: [sliced], n: 12, p: 2, options: {slices: 3}, effort: 0.1}
  - {methods: [williams], n: 7, p: 6, profiles: true}
