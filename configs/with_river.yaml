# A drift detector from river beside two built-in charts. Needs the `examples` extra.
seed: 1
runs: 300
scenarios:
  - name: shift
    length: 200
    change_at: 100
    before: {process: normal}
    after: {process: normal, mean: [0.5, 1]}
  - {name: quiet, length: 200, before: {process: normal}}
detectors:
  - {name: river, method: with_river.py:PageHinkley, parameters: {delta: 0.25}, alpha: 0.05}
  - {method: cusum, learn: 50, alpha: 0.05}
  - {method: ewma, learn: 50, alpha: 0.05}
calibration: {runs: 1000}
