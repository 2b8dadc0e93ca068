# Table 1. The thresholds are the result; the runs check their level on fresh series.
seed: 1
runs: 10000
scenarios:
  - {length: [20, 40, 50, 100], before: {process: normal}}
detectors:
  - {method: max_t, alpha: [0.05, 0.02, 0.01, 0.005, 0.002, 0.001]}
calibration: {runs: 400000}
tables:
  - {name: significance, metric: significance, rows: [length], columns: [alpha]}
