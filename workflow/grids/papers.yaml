# Every recipe at every size in the five papers' tables. `make papers` runs it.
grids:
  # Wang, Xiao and Xu: Tables 2, 3 and 5 to 8, and section 5.
  - methods: [glp, williams, williams-modified, costas]
    n: {from: 5, to: 97}
    p: full
  - methods: [williams]
    sizes: [[123, 80], [101, 80], [122, 60], [101, 60], [515, 408], [512, 400]]

  # Xiao and Xu: Table 2.
  - methods: [mdle, ole, omlhd]
    sizes: &table_2
      [[27, 9], [32, 20], [54, 5], [54, 20], [54, 25], [64, 6], [64, 20], [64, 40], [81, 8],
       [81, 25], [81, 40], [125, 10], [125, 23], [125, 31], [128, 12], [128, 49], [128, 64]]
  - {methods: [mdle], sizes: *table_2, options: {criterion: min_l2sq}}
  - {methods: [mdle], sizes: &five_levels [[125, 10], [125, 23], [125, 31]], seeds: 2}
  - {methods: [mdle], sizes: *five_levels, seeds: 2, options: {criterion: min_l2sq}}
  # Table 3.
  - methods: [mdle, level-permutation]
    levels: 4
    seeds: 4
    effort: 0.5
    sizes:
      [[16, 3], [16, 4], [16, 5], [32, 3], [32, 4], [32, 5], [32, 6], [32, 7], [32, 8], [32, 9],
       [48, 10], [48, 13], [64, 9], [64, 11], [80, 7], [80, 11], [128, 29], [128, 40]]
  # Table 4.
  - methods: [mdle]
    sizes: &table_4
      [[32, 7, 4], [32, 13, 4], [40, 13, 4], [40, 15, 4], [48, 11, 4], [48, 15, 4],
       [48, 12, 6], [54, 9, 6], [54, 12, 6], [60, 9, 6]]
  - {methods: [mdle], sizes: *table_4, options: {criterion: cd2}}
  - {methods: [mdle], sizes: [[36, 12, 6]], options: {phases: [3]}}
  - {methods: [mdle], sizes: [[36, 12, 6]], options: {phases: [3], criterion: cd2}}
  # Table 5, in one phase and in two.
  - {methods: [mdle], sizes: [[27, 3], [32, 5], [81, 4], [125, 3], [32, 15], [54, 12]]}
  - {methods: [mdle], sizes: [[32, 5], [64, 6], [32, 15], [64, 40]], options: {phases: [2, 8]}}
  - methods: [mdle]
    sizes: [[27, 3], [81, 4], [54, 12], [54, 20], [81, 40]]
    options: {phases: [3, 9]}
  - {methods: [mdle], sizes: [[125, 3], [125, 31]], options: {phases: [5, 25]}}

  # Nguyen and Lin: Table 1 and section 2.2, then Tables 2 and 3.
  - {methods: [olh-foldover], n: [17, 18, 19, 33, 65, 129, 257, 513, 1025], p: full}
  - {methods: [olh-foldover], sizes: [[17, 7]]}
  - {methods: [olh-oa], n: [16, 25, 49, 64, 81, 121, 169], p: full}
  - &ten_thousand_tries
    methods: [nguyen-lin]
    sizes: [[33, 9], [33, 11]]
    options: {criterion: min_l2sq}
    effort: 7.5
  - {<<: *ten_thousand_tries, sizes: [[65, 16]], effort: 12.5}
  - {<<: *ten_thousand_tries, sizes: [[129, 22]], effort: 55}
  - methods: [nguyen-lin]
    sizes: [[17, 8], [49, 40], [64, 54], [81, 70], [121, 108], [169, 168]]
    effort: 3

  # Li, Liu and Yang: every size up to 300 runs, and the comparison that closes section 4.
  - {methods: [osoa, osoa-2plus, soa, soa-2plus], n: {from: 8, to: 300}, p: full}
  - {methods: [osoa-2plus], sizes: [[512, 9]]}

  # Joseph, Gul and Ba: Figures 1 to 6.
  - methods: [maxpro-continuous, maxpro, maximin, uniform, arcsine, max-entropy]
    sizes: [[100, 10]]
    profiles: true
