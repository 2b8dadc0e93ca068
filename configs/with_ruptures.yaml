# A detector from ruptures beside two built-in ones. Needs the `examples` extra.
seed: 1
runs: 300
scenarios:
  - name: shift
    length: 150
    change_at: 75
    before: {process: normal}
    after: {process: normal, mean: [0.5, 1]}
  - {name: quiet, length: 150, before: {process: normal}}
detectors:
  - {name: ruptures, method: with_ruptures.py:kernel_pelt, parameters: {kernel: rbf}, alpha: 0.05}
  - {method: pelt, alpha: 0.05}
  - {method: max_t, alpha: 0.05}
calibration: {runs: 1000}
