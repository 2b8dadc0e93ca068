# Tables 1-3, the appendix, and the threshold of 1e-5 in section 5.4.
# These are the laws that the author sampled. The text gives the first normal a mean of 1, and its
# Weibull lambda is one over the scale.
seed: 2024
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
  - {method: bocpd, model: gaussian, learn: 50, threshold: [0.27, 0.18, 0.07, 0.04, 1e-5]}
scoring: {margin: 25}
tables:
  - name: table1
    caption: Localisation power from the normal law to another (Table 1)
    metric: localisation_power
    where: {before: normal, after: [exponential, uniform, weibull, beta], threshold: &published [0.27, 0.18, 0.07, 0.04]}
    rows: [after]
    columns: [threshold]
  - name: table2
    caption: Localisation power from any law to the normal (Table 2)
    metric: localisation_power
    where: {after: normal, threshold: *published}
    rows: [before]
    columns: [threshold]
  - name: table3
    caption: Localisation power between laws that are not normal (Table 3)
    metric: localisation_power
    where:
      before: &others [exponential, uniform, weibull, beta]
      after: *others
      threshold: *published
    rows: [before, after]
    columns: [threshold]
  - name: appendix
    caption: Detection power (appendix)
    metric: power
    where: {threshold: *published}
    rows: [before, after]
    columns: [threshold]
  - name: strict
    caption: Localisation power at a threshold of 0.00001 (section 5.4)
    metric: localisation_power
    where: {threshold: 1e-5}
    rows: [before]
    columns: [after]
  - name: false_alarms
    caption: False alarms on each law, at the thresholds found for the normal
    metric: significance
    rows: [before]
    columns: [threshold]
