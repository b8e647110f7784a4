factors:
  gap: {low: 0.2, high: 0.8, step: 0.05}
  soil: {values: [sand, loam, clay], weights: [1, 3, 6]}
  sown: [2024-03-01, 2024-05-31]
  mass: {normal: {mean: 5, sd: 1, low: 2, high: 8}}
  life: {lognormal: {log_mean: 0, log_sd: 0.5}}
  g: 9.81
