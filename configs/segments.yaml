# Several changes in one series, scored by precision, recall and F1, each to within 0.03.
seed: 1
runs: 200
scenarios:
  - name: steps
    segments:
      - {length: 150, process: normal}
      - {length: {uniform: [50, 150]}, process: normal, mean: 1.5}
      - {length: 100, process: normal, mean: -0.5}
      - {length: 100, process: normal, mean: 1}
detectors:
  - {method: [pelt, binseg], cost: mean, alpha: 0.05}
  - {method: max_t, scrub: {length: 80, step: 10}, alpha: 0.05}
scoring: {margin: 5}
precision: {width: 0.03, max_runs: 5000}
