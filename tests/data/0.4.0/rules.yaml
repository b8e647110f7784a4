factors:
  temp: [300, 400]
  flow rate: {log: [1e-4, 1]}
  layers: {integer: [1, 8]}
  solver: [cg, gmres]
  mass: {triangular: {low: 1, mode: 2, high: 6}}
constraints: ["temp * `flow rate` <= 200", "solver == 'cg' or layers > 2"]
correlations: [[mass, temp, 0.5]]
