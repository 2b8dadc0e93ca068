# Control charts compared the usual way: delay against the mean run length without a change.
seed: 1
runs: 2000
scenarios:
  - {name: in control, length: until_alarm, before: {process: normal}}
  - name: shift
    length: until_alarm
    change_at: 0
    before: {process: normal}
    after: {process: normal, mean: [0.5, 1, 2]}
detectors:
  - {method: cusum, k: 0.5, arl: [100, 370, 1000]}
  - {method: ewma, weight: 0.1, arl: [100, 370, 1000]}
  - {method: shewhart, window: 1, arl: [100, 370, 1000]}
