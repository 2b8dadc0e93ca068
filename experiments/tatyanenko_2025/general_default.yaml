# False alarms of general at its default threshold, which is meant for data of any law.
seed: 2025
runs: 200
scenarios:
  - length: 5000
    before:
      - {process: normal}
      - {process: exponential}
      - {process: lognormal}
      - {process: student, df: 3}
      - {process: cauchy}
      - {process: poisson, rate: 0.5}
detectors:
  - {name: general, method: bocpd, model: general}
