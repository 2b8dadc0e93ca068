# Zero-state average run lengths, whose exact values are known: a test of the whole engine.
seed: 2016
runs: 10000

scenarios:
  - name: shifted
    length: until_alarm
    change_at: 0
    before: {process: normal}
    after: {process: normal, mean: [0, 0.25, 0.4, 0.5, 0.75, 1, 1.5, 2, 2.5, 3]}
  - {name: in control, length: until_alarm, before: {process: normal}}

detectors:
  - {name: CUSUM one-sided, method: cusum, k: 0.5, sides: 1, threshold: [3, 4, 5], scenarios: shifted}
  - {name: CUSUM two-sided, method: cusum, k: 0.5, threshold: [4, 5], scenarios: shifted}
  - {name: CUSUM k 0.25, method: cusum, k: 0.25, sides: 1, threshold: 8, scenarios: shifted}
  - {name: EWMA 0.03, method: ewma, weight: 0.03, threshold: 2.437, scenarios: shifted}
  - {name: EWMA 0.1, method: ewma, weight: 0.1, threshold: 2.814, scenarios: shifted}
  - {name: EWMA 0.25, method: ewma, weight: 0.25, threshold: 3, scenarios: shifted}
  - {name: EWMA 0.5, method: ewma, weight: 0.5, threshold: 3.071, scenarios: shifted}
  - {name: Shewhart one-sided, method: shewhart, window: 1, sides: 1, threshold: 3, scenarios: shifted}
  - {name: Shewhart two-sided, method: shewhart, window: 1, threshold: 3, scenarios: shifted}
  - name: SR 1
    method: shiryaev_roberts
    threshold: [4.026066, 5.635468, 5.966147, 6.328597]   # log of 56.04, 280.19, 390, 560.37
    scenarios: shifted
  - name: SR 0.5
    method: shiryaev_roberts
    shift: 0.5
    threshold: 5.923748   # log of 373.81
    scenarios: shifted
  # The other way round: the exact run length of the threshold 4 should give 4.
  - {name: CUSUM calibrated, method: cusum, k: 0.5, sides: 1, arl: 335.37, scenarios: in control}

tables:
  - name: run_lengths
    metric: arl
    rows: [detector, threshold]
    columns: after.mean
    where: {after.mean: [0, 0.25, 0.5, 1, 2, 3]}
