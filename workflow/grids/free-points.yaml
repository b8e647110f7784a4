# Packings and coverings of the cube, in about 40 CPU minutes. Most work goes where records exist.
publish: false
job_seconds: 200
grids:
  - {methods: [maximin-continuous], n: {from: 2, to: 100}, p: 2, effort: 25}
  - {methods: [maximin-continuous], n: {from: 2, to: 50}, p: 3, effort: 50}
  - {methods: [maximin-continuous], n: {from: 51, to: 100}, p: 3, effort: 10}
  - {methods: [maximin-continuous], n: {from: 2, to: 100}, p: {from: 4, to: 6}, effort: 5}
  - {methods: [minimax-continuous], n: {from: 2, to: 100}, p: 2, effort: 35}
  - {methods: [minimax-continuous], n: {from: 2, to: 100}, p: 3, effort: 20}
