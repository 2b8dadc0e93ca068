# Table 1 and the claim on detection power, which use the Gaussian model and its first alarm.
seed: 2025
runs: 1000
scenarios:
  - length: 500
    change_at: 250
    before:
      - {process: normal}
      - {process: exponential, rate: 1}
      - {process: uniform, low: 0, high: 1}
      - {process: weibull, shape: 1, scale: 2}
      - {process: beta, a: 0.5, b: 0.5}
    after:
      - {process: normal, mean: 10, sd: 5}
      - {process: exponential, rate: 5}
      - {process: uniform, low: 1, high: 4}
      - {process: weibull, shape: 1, scale: 0.2}
      - {process: beta, a: 5, b: 5}
detectors:
  - {method: bocpd, model: gaussian, learn: 50, threshold: [0.27, 0.18, 0.07, 0.04]}
tables:
  - {name: table1, metric: localisation_power, where: {before: normal}, rows: [after], columns: [threshold]}
  - {name: detection, metric: power, rows: [before, after], columns: [threshold]}
