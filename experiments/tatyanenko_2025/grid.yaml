# The adaptive model online: every change point of a series counts, with restarts.
# The paper's TP is hit_rate. Its FP is spurious_rate, or significance where there is no change.
# Its delay is estimated_delay + 1.
seed: 2025
runs: 1000
scenarios:
  - length: 500
    change_at: 250
    before: &laws
      - {process: normal}
      - {process: exponential, rate: 1}
      - {process: uniform, low: 0, high: 1}
      - {process: weibull, shape: 1, scale: 2}
      - {process: beta, a: 0.5, b: 0.5}
    after:
      - {process: normal, mean: 10, sd: 5}
      - {process: exponential, rate: 5}
      - {process: uniform, low: 1, high: 4}
      - {process: weibull, shape: 1, scale: 0.2}
      - {process: beta, a: 5, b: 5}
  - {length: 500, before: *laws}
detectors:
  - {method: bocpd, model: heuristic, learn: [50, 20, 10, 5], threshold: [0.27, 0.18, 0.07, 0.04]}
scoring: {margin: 25, alarms: all}
tables:
  - {name: tp_50, metric: hit_rate, where: {detector.learn: 50}, rows: [before, after], columns: [threshold]}
  - {name: tp_20, metric: hit_rate, where: {detector.learn: 20}, rows: [before, after], columns: [threshold]}
  - {name: tp_10, metric: hit_rate, where: {detector.learn: 10}, rows: [before, after], columns: [threshold]}
  - {name: tp_5, metric: hit_rate, where: {detector.learn: 5}, rows: [before, after], columns: [threshold]}
  - {name: fp_50, metric: spurious_rate, where: {detector.learn: 50}, rows: [before, after], columns: [threshold]}
  - {name: fp_20, metric: spurious_rate, where: {detector.learn: 20}, rows: [before, after], columns: [threshold]}
  - {name: fp_10, metric: spurious_rate, where: {detector.learn: 10}, rows: [before, after], columns: [threshold]}
  - {name: fp_5, metric: spurious_rate, where: {detector.learn: 5}, rows: [before, after], columns: [threshold]}
  - {name: delay_50, metric: estimated_delay, where: {detector.learn: 50}, rows: [before, after], columns: [threshold]}
  - {name: delay_20, metric: estimated_delay, where: {detector.learn: 20}, rows: [before, after], columns: [threshold]}
  - {name: delay_10, metric: estimated_delay, where: {detector.learn: 10}, rows: [before, after], columns: [threshold]}
  - {name: delay_5, metric: estimated_delay, where: {detector.learn: 5}, rows: [before, after], columns: [threshold]}
  - {name: delay_median_50, metric: estimated_delay_median, where: {detector.learn: 50}, rows: [before, after], columns: [threshold]}
  - {name: delay_median_20, metric: estimated_delay_median, where: {detector.learn: 20}, rows: [before, after], columns: [threshold]}
  - {name: delay_median_10, metric: estimated_delay_median, where: {detector.learn: 10}, rows: [before, after], columns: [threshold]}
  - {name: delay_median_5, metric: estimated_delay_median, where: {detector.learn: 5}, rows: [before, after], columns: [threshold]}
  - {name: fp_without_change, metric: significance, rows: [before, detector.learn], columns: [threshold]}
  - name: model_chosen
    caption: How often the first learning sample chooses the exponential model
    metric: exponential_chosen
    where: {after: normal, threshold: 0.04}
    rows: [before]
    columns: [detector.learn]
