# Section 5.3. The model does not depend on level or scale, so one normal law stands for all.
seed: 2024
scenarios:
  - {name: quiet, length: 500, before: {process: normal}}
detectors:
  - {method: bocpd, model: gaussian, learn: 50, alpha: [0.1, 0.05, 0.01, 0.005]}
runs: 10000
calibration: {runs: 20000}
