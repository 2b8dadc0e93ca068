# Long memory breaks a chart's nominal level; whitening or calibration restores it. The longer
# scenario leaves 856 values to watch after the 288 that the filter learns from.
seed: 2016
runs: 4000

scenarios:
  - {name: white, length: 856, before: {process: normal}}
  - {name: fractional, length: 856, before: &noise {process: fgn, hurst: 0.95}}
  - {name: fractional after learning, length: 1144, before: *noise}

detectors:
  - {name: fixed, method: cusum, sides: 1, threshold: 8, scenarios: [white, fractional]}
  - {name: calibrated, method: cusum, sides: 1, alpha: 0.05, scenarios: [fractional]}
  - name: whitened, fixed
    method: cusum
    sides: 1
    filter: whiten
    threshold: 8
    scenarios: [fractional after learning]
  - name: whitened with known noise, fixed
    method: cusum
    sides: 1
    filter: {method: whiten, hurst: 0.95, mean: 0, sd: 1}
    threshold: 8
    scenarios: [fractional after learning]
  - name: whitened, calibrated
    method: cusum
    sides: 1
    filter: whiten
    alpha: 0.05
    scenarios: [fractional]

tables:
  - {name: false_alarms, metric: significance, rows: detector, columns: scenario}
