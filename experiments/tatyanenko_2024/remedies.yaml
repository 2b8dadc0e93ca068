# What section 5.6 proposes for failed localisation, at equal false alarms on normal data.
seed: 2024
runs: 1000
scenarios:
  - length: 500
    change_at: 250
    before: {process: normal}
    after:
      - {process: normal, mean: 10, sd: 5}
      - {process: exponential, rate: 5}
      - {process: uniform, low: 1, high: 4}
      - {process: weibull, shape: 1, scale: 0.2}
      - {process: beta, a: 5, b: 5}
detectors:
  - {name: published, method: bocpd, alpha: 0.005}
  - {name: wait 20, method: bocpd, wait: 20, alpha: 0.005}
  - {name: wait 50, method: bocpd, wait: 50, alpha: 0.005}
  - {name: median, method: bocpd, localiser: median, alpha: 0.005}
  - {name: map_drop, method: bocpd, rule: map_drop, alpha: 0.005}
  - {name: drop, method: bocpd, rule: drop, alpha: 0.005}
tables:
  - {name: localisation, metric: localisation_power, rows: [detector], columns: [after]}
  - {name: delay, metric: delay, rows: [detector], columns: [after]}
