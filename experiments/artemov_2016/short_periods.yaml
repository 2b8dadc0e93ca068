# The seasonal filter's defaults on hourly and half-hourly cycles, with no calibration. The level
# grows by a fifth over 42 periods, either with the profile or under it, and then dips by five sd.
seed: 2016
runs: 1000
scoring: {max_delay: 12}

scenarios:
  - name: scaled 24
    length: 1008
    change_at: 960
    duration: 12
    before: &scaled24
      {process: seasonal, period: 24, level: 100, harmonics: [10, 5], phases: [0, 1], growth: 0.2/1008}
    after: {<<: *scaled24, noise: &dip {process: normal, mean: -5}}
  - name: added 24
    length: 1008
    change_at: 960
    duration: 12
    before: &added24 {<<: *scaled24, period: 24, growth: 0, slope: 20/1008}
    after: {<<: *added24, noise: *dip}
  - name: scaled 48
    length: 2016
    change_at: 1920
    duration: 12
    before: &scaled48 {<<: *scaled24, period: 48, growth: 0.2/2016}
    after: {<<: *scaled48, noise: *dip}
  - name: added 48
    length: 2016
    change_at: 1920
    duration: 12
    before: &added48 {<<: *scaled24, period: 48, growth: 0, slope: 20/2016}
    after: {<<: *added48, noise: *dip}

detectors:
  - name: adaptive
    method: cusum
    threshold: 12
    filter: {method: seasonal, period: 24, learn: 336}
    scenarios: [scaled 24, added 24]
  - name: paper
    method: cusum
    threshold: 12
    filter: {method: seasonal, period: 24, learn: 336, model: paper}
    scenarios: [scaled 24, added 24]
  - name: adaptive
    method: cusum
    threshold: 12
    filter: {method: seasonal, period: 48, learn: 672}
    scenarios: [scaled 48, added 48]
  - name: paper
    method: cusum
    threshold: 12
    filter: {method: seasonal, period: 48, learn: 672, model: paper}
    scenarios: [scaled 48, added 48]

tables:
  - {name: found_in_time, metric: tpr, rows: scenario, columns: detector}
  - {name: early_alarms, metric: fpr, rows: scenario, columns: detector}
