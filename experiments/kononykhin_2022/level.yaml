# Not in the thesis: the share of change-free series with any alarm, which the calibrated rule
# should hold at 0.05 for any frequency, phase and noise.
seed: 2022
runs: 4000
scenarios:
  - length: 800
    before:
      process: sinusoid
      frequency: [0.035, 0.1, 0.27, 0.43]
      noise_sd: [0.1, 0.4, 0.7, 1.0]
      phase: {uniform: [0, 6.283185]}
detectors:
  - {name: calibrated, method: ssa_frequency, max_delay: [15, 30]}
tables:
  - {name: level, metric: significance, rows: [detector.max_delay, before.frequency],
     columns: [before.noise_sd]}
