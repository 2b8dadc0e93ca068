# The figures of section 5.4: significance and both powers against the threshold.
seed: 2024
runs: 1000
scenarios:
  - length: 500
    change_at: 250
    before: &laws
      - {process: normal}
      - {process: exponential, rate: 1}
    after:
      - {process: normal, mean: 10, sd: 5}
      - {process: exponential, rate: 5}
      - {process: uniform, low: 1, high: 4}
      - {process: weibull, shape: 1, scale: 0.2}
      - {process: beta, a: 5, b: 5}
  - {length: 500, before: *laws}
detectors:
  - name: swept
    method: bocpd
    threshold: [1e-5, 1e-4, 0.001, 0.01, 0.02, 0.04, 0.07, 0.12, 0.18, 0.27, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9]
  - {name: default, method: bocpd, threshold: 0.04}
tables:
  - {name: localisation, metric: localisation_power, where: {detector: swept, before: normal}, rows: [threshold], columns: [after]}
  - {name: significance, metric: significance, where: {detector: swept}, rows: [threshold], columns: [before]}
