# Delay against run length: all the charts, two-sided, at equal false-alarm levels.
seed: 2016
runs: 2000

scenarios:
  - name: shift
    length: until_alarm
    max_length: 20000
    change_at: 50
    before: {process: normal}
    after: {process: normal, mean: [0.5, 1, 3]}

detectors:
  - {method: cusum, arl: &levels [100, 200, 500, 1000]}
  - {method: ewma, arl: *levels}
  - {method: shewhart, window: [1, 20], arl: *levels}
  - {method: shiryaev_roberts, sides: 2, arl: *levels}
  - {method: posterior, sides: 2, arl: *levels}
  - {method: window_difference, arl: *levels}
  - {method: glr, arl: *levels}
  - {method: kalman, arl: *levels}

tables:
  - {name: delays, metric: delay, rows: [after.mean, detector], columns: arl}
