# Which detector finds a shift of the mean, how often and how soon, at equal false alarms?
seed: 1
runs: 2000
scenarios:
  - name: shift
    length: 400
    change_at: 200
    before: {process: normal}
    after: {process: normal, mean: [0.25, 0.5, 0.75, 1, 1.5, 2]}
  - {name: quiet, length: 400, before: {process: normal}}
detectors:
  - {method: bocpd, learn: 50, alpha: 0.05}
  - {method: cusum, learn: 50, alpha: 0.05}
  - {method: ewma, learn: 50, alpha: 0.05}
  - {method: max_t, alpha: 0.05}
