# Tables 3.1 and 3.10-3.17: the four functions under four kinds of change, in noise.
# The thesis states a noise sd of 0.5; its figures come from 0.25, and 0.125 for the amplitude.
seed: 2022
runs: 500
scenarios:
  - name: frequency
    length: 700
    change_at: 300
    before: {process: sinusoid, frequency: 1/10, noise_sd: 0.25}
    after: {process: sinusoid, frequency: 1/5, noise_sd: 0.25}
  - name: amplitude
    length: 700
    change_at: 300
    before: {process: sinusoid, frequency: 1/10, noise_sd: 0.125}
    after: {process: sinusoid, frequency: 1/10, amplitude: 2, noise_sd: 0.125}
  - name: phase
    length: 700
    change_at: 300
    before: {process: sinusoid, frequency: 1/10, noise_sd: 0.25}
    after: {process: sinusoid, frequency: 1/10, phase: 1.5707963267948966, noise_sd: 0.25}
  - name: outlier
    length: 700
    change_at: 300
    before: {process: sinusoid, frequency: 1/10, noise_sd: 0.25}
    after: {process: sinusoid, frequency: 1/10, outlier: 10, outlier_at: 301, noise_sd: 0.25}
# Base 100, test 100 and window 50 are the defaults. The thresholds are Table 3.1's mean maximum
# and mean 95th percentile.
detectors:
  - {method: ssa, name: frequency row, function: row, scenarios: [frequency],
     threshold: [0.133376, 0.130877]}
  - {method: ssa, name: frequency column, function: column, scenarios: [frequency],
     threshold: [0.110945, 0.110506]}
  - {method: ssa, name: frequency symmetric, function: symmetric, scenarios: [frequency],
     threshold: [0.130618, 0.127974]}
  - {method: ssa, name: frequency diagonal, function: diagonal, scenarios: [frequency],
     threshold: [0.126147, 0.124446]}
  - {method: ssa, name: amplitude row, function: row, scenarios: [amplitude],
     threshold: [0.036142, 0.035530]}
  - {method: ssa, name: amplitude column, function: column, scenarios: [amplitude],
     threshold: [0.030146, 0.030024]}
  - {method: ssa, name: amplitude symmetric, function: symmetric, scenarios: [amplitude],
     threshold: [0.035325, 0.034683]}
  - {method: ssa, name: amplitude diagonal, function: diagonal, scenarios: [amplitude],
     threshold: [0.034518, 0.034116]}
  - {method: ssa, name: phase row, function: row, scenarios: [phase],
     threshold: [0.132096, 0.129943]}
  - {method: ssa, name: phase column, function: column, scenarios: [phase],
     threshold: [0.114525, 0.114098]}
  - {method: ssa, name: phase symmetric, function: symmetric, scenarios: [phase],
     threshold: [0.129501, 0.127145]}
  - {method: ssa, name: phase diagonal, function: diagonal, scenarios: [phase],
     threshold: [0.124849, 0.123502]}
  - {method: ssa, name: outlier row, function: row, scenarios: [outlier],
     threshold: [0.132471, 0.130347]}
  - {method: ssa, name: outlier column, function: column, scenarios: [outlier],
     threshold: [0.1108, 0.110320]}
  - {method: ssa, name: outlier symmetric, function: symmetric, scenarios: [outlier],
     threshold: [0.129573, 0.127320]}
  - {method: ssa, name: outlier diagonal, function: diagonal, scenarios: [outlier],
     threshold: [0.127397, 0.126176]}
scoring:
  measure: {after: [0, 10, 20, 30], percentile: 95}
tables:
  - {name: before, metric: [max_before, percentile_before],
     rows: [detector, threshold], columns: [metric]}
  - {name: crossing, metric: [crossing_rate, crossing, statistic_at_crossing],
     rows: [detector, threshold], columns: [metric]}
  - {name: rise, rows: [detector, threshold], columns: [metric],
     metric: [statistic_after_0, statistic_after_10, statistic_after_20, statistic_after_30]}
