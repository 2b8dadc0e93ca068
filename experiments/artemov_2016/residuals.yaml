# Artemov (2016), PhD defence slides: the quasi-periodic test signal, whose daily bump turns into
# a dip. The period, the amplitude's swing and the noise are our own. The first value that the
# fault alters is 1891, and the last 1961.
seed: 2016
runs: 1000
calibration: {runs: 4000}
scoring: {max_delay: 72}

scenarios:
  - name: quiet
    length: 2016
    before: &normal
      process: seasonal
      period: 288
      bump: 2
      swing: 0.1
      swing_period: 2016
      noise: {process: normal, sd: 0.3}
  - name: fault
    length: 2016
    change_at: 1891
    duration: 71
    before: *normal
    after: {<<: *normal, bump: -1}

detectors:
  - {name: CUSUM alone, method: cusum, learn: 1440, alpha: 0.05}
  - name: CUSUM, paper's filter
    method: cusum
    filter: {method: seasonal, period: 288, learn: 1440, model: paper}
    alpha: 0.05
  - name: CUSUM
    method: cusum
    filter: &adaptive {method: seasonal, period: 288, learn: 1440}
    alpha: 0.05
  - {name: ensemble, method: ensemble, filter: *adaptive, alpha: 0.05, scenarios: [fault]}

tables:
  - {name: detection, metric: [fpr, tpr, fnr, delay], rows: detector, columns: metric}
  - {name: false_alarms, metric: significance, rows: detector, columns: scenario}
