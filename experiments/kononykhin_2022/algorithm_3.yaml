# Section 5.4 and Figures 5.7-5.15: the threshold from a known frequency and noise.
seed: 2022
runs: 4000
scenarios:
  - name: sd 0.5
    length: 700
    change_at: 300
    before: {process: sinusoid, frequency: 1/10, noise_sd: 0.5}
    after: {process: sinusoid, frequency: 1/5, noise_sd: 0.5}
  - name: sd 0.25
    length: 700
    change_at: 300
    before: {process: sinusoid, frequency: 1/10, noise_sd: 0.25}
    after: {process: sinusoid, frequency: 1/5, noise_sd: 0.25}
detectors:
  - &algorithm
    name: algorithm 3
    scenarios: [sd 0.5]
    method: ssa_frequency
    rule: linear
    max_delay: 30
    min_shift: 0.1
    frequency: 1/10
    noise_sd: 0.5
    base: 100
    test: [70, 100, 130]
    window: 60
  - {<<: *algorithm, scenarios: [sd 0.25], noise_sd: 0.25}
  # The rates against the threshold. The thesis reads its figures off these curves, at the
  # algorithm's thresholds (0.623, 0.535, 0.488) rounded down.
  - name: row
    method: ssa
    base: 100
    test: [70, 100, 130]
    window: 60
    threshold: [0.05, 0.1, 0.125, 0.15, 0.175, 0.2, 0.25, 0.3, 0.33, 0.36, 0.39, 0.42, 0.45, 0.48,
                0.5, 0.53, 0.56, 0.59, 0.62, 0.65, 0.7, 0.75, 0.8, 0.85, 0.9, 0.95]
scoring: {max_delay: 30}
tables:
  - {name: rates, metric: [fpr, tpr, fnr], rows: [scenario, detector, threshold], columns: [metric],
     where: {threshold: [30, 0.48, 0.53, 0.62]}}
