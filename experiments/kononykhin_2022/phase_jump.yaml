# Not in the thesis: both rules away from its grid, at another frequency, with a random new
# frequency and a random jump of the phase.
seed: 2022
runs: 4000
scenarios:
  - name: sd 0.3
    length: 800
    change_at: 300
    before: &before {process: sinusoid, noise_sd: 0.3, frequency: 0.17, phase: &any {uniform: [0, 6.283185]}}
    after: &after {process: sinusoid, noise_sd: 0.3, frequency: {uniform: [0.19, 0.4]}, phase: *any}
  - {name: sd 0.5, length: 800, change_at: 300,
     before: {<<: *before, noise_sd: 0.5}, after: {<<: *after, noise_sd: 0.5}}
  - {name: sd 0.7, length: 800, change_at: 300,
     before: {<<: *before, noise_sd: 0.7}, after: {<<: *after, noise_sd: 0.7}}
detectors:
  - {name: linear, method: ssa_frequency, rule: linear, max_delay: 15}
  - {name: calibrated, method: ssa_frequency, max_delay: 15}
scoring: {max_delay: 15}
tables:
  - {name: rates, metric: [fpr, tpr, fnr], rows: [scenario, detector], columns: [metric]}
