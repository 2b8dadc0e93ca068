# general against gaussian away from the paper's five families, at other lengths and learning
# sizes. Each detector is calibrated on each scenario's own law before the change.
seed: 2025
runs: 1000
scenarios:
  - length: 600
    change_at: 300
    before: &normal {process: normal}
    after:
      - {process: normal, mean: 0.4, label: mean +0.4}
      - {process: normal, mean: 0.7, label: mean +0.7}
      - {process: normal, sd: 1.4, label: sd x1.4}
      - {process: student, df: 4, label: student 4}
  - length: 200
    change_at: 100
    before: *normal
    after:
      - {process: normal, mean: 0.6, label: mean +0.6}
      - {process: normal, mean: 1.2, label: mean +1.2}
      - {process: normal, sd: 0.5, label: sd x0.5}
      - {process: normal, sd: 2, label: sd x2}
      - {process: student, df: 3, label: student 3}
  - length: 300
    change_at: 150
    before: {process: gamma, shape: 3}
    after:
      - {process: gamma, shape: 4.5, label: shape x1.5}
      - {process: gamma, shape: 3, scale: 0.6, label: scale x0.6}
      - {process: gamma, shape: 3, scale: 2, label: scale x2}
      - {process: lognormal, mu: 1, sigma: 1}
  - length: 400
    change_at: 250
    before: {process: lognormal, sigma: 0.6}
    after:
      - {process: lognormal, mu: 0.5, sigma: 0.6, label: mu +0.5}
      - {process: lognormal, sigma: 1.2, label: sigma x2}
  - length: 400
    change_at: 150
    before: {process: student, df: 4}
    after:
      - {process: student, df: 4, location: 1, label: location +1}
      - {process: student, df: 4, scale: 2, label: scale x2}
      - {process: cauchy}
detectors:
  - {method: bocpd, model: [gaussian, general], learn: [20, 50], alpha: 0.05}
calibration: {runs: 4000}
tables:
  - name: localisation
    metric: localisation_power
    rows: [scenario]
    columns: [detector.learn, detector.model]
