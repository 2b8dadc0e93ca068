# A cpdbench study: every detector runs on every scenario, and all see the same series.
# `cpdbench list` shows the methods, processes and metrics, with their parameters.

seed: 1
runs: 1000                    # realisations per scenario

scenarios:
  - name: shift
    length: 300
    change_at: 150            # 0-based: the first index of the new regime
    before: {process: normal, mean: 0, sd: 1}
    after: {process: normal, mean: [0.5, 1, 2], sd: 1}     # a list is a sweep

  - name: quiet               # no `after`, so this one measures false alarms
    length: 300
    before: {process: normal, mean: 0, sd: 1}

detectors:
  # `alpha` is the chance of any alarm in a change-free series. The threshold that gives it is
  # found by simulation, so the detectors meet at equal false alarms. You may instead give a
  # `threshold`, or `arl`, the mean run length without a change.
  - {method: cusum, k: 0.5, learn: 50, alpha: 0.05}
  - {method: bocpd, model: gaussian, learn: 50, alpha: 0.05}
  # Your own: a function f(x, threshold) that returns change points.
  # - {name: mine, method: mine.py:detect, alpha: 0.05}

calibration:
  runs: 10000                 # change-free series behind each threshold

scoring:
  margin: 25                  # a change point this near the true one counts as located
  max_delay: 30               # an alarm this soon after the change counts as timely
