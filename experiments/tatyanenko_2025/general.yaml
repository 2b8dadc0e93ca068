# Our general model against the published ones. Each gets one threshold that keeps false alarms
# within 5% on all five laws. The exponential model cannot take normal data: see general_positive.
seed: 2025
runs: 1000
scenarios:
  - length: 500
    change_at: 250
    before: &laws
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
  - {length: 500, before: *laws}
detectors:
  - {name: gaussian, method: bocpd, model: gaussian, alpha: 0.05}
  - {name: heuristic, method: bocpd, model: heuristic, alpha: 0.05}
  - {name: general, method: bocpd, model: general, alpha: 0.05}
calibration: {under: *laws, runs: 4000}
tables:
  - {name: localisation, metric: localisation_power, rows: [before, after], columns: [detector]}
  - {name: delay, metric: delay, rows: [before, after], columns: [detector]}
  - {name: false_alarms, metric: significance, rows: [before], columns: [detector]}
