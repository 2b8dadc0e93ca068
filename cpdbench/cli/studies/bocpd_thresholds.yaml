# What `cpdbench calibrate-thresholds` runs without a config.
scenarios:
  - {name: 500 normal values, length: 500, before: {process: normal}}
detectors:
  - {method: bocpd, model: gaussian, learn: 50, alpha: [0.1, 0.05, 0.01, 0.005]}
calibration: {runs: 20000}
