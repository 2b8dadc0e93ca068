# All four models, on the pairs of general.yaml that have no negative values.
seed: 2025
runs: 1000
scenarios:
  - length: 500
    change_at: 250
    before: &laws
      - {process: exponential, rate: 1}
      - {process: uniform, low: 0, high: 1}
      - {process: weibull, shape: 1, scale: 2}
      - {process: beta, a: 0.5, b: 0.5}
    after:
      - {process: exponential, rate: 5}
      - {process: uniform, low: 1, high: 4}
      - {process: weibull, shape: 1, scale: 0.2}
      - {process: beta, a: 5, b: 5}
  - {length: 500, before: *laws}
detectors:
  - {name: gaussian, method: bocpd, model: gaussian, alpha: 0.05}
  - {name: exponential, method: bocpd, model: exponential, alpha: 0.05}
  - {name: heuristic, method: bocpd, model: heuristic, alpha: 0.05}
  - {name: general, method: bocpd, model: general, alpha: 0.05}
calibration: {under: *laws, runs: 4000}
tables:
  - {name: localisation, metric: localisation_power, rows: [before, after], columns: [detector]}
  - {name: false_alarms, metric: significance, rows: [before], columns: [detector]}
