# Tables 2 and 3. The paper's position j is change_at + 1.
seed: 1
runs: 10000
scenarios:
  - name: short
    length: [50]
    change_at: [3, 12, 25]
    before: {process: normal}
    after: {process: normal, mean: [0.5, 1, 1.5, 2]}
  - name: long
    length: [100]
    change_at: [3, 25, 50]
    before: {process: normal}
    after: {process: normal, mean: [0.5, 1, 1.5, 2]}
detectors:
  - {method: max_t, alpha: [0.05, 0.005]}
  # Table 3 at alpha 0.005 seems to have been computed with the critical value for 50 values.
  - {name: wrong_row, method: max_t, threshold: 4.03, scenarios: [long]}
calibration: {runs: 400000}
tables:
  - name: table_2
    metric: power
    rows: [change_at, alpha]
    columns: [after.mean]
    where: {length: 50}
    caption: Probability that max_t finds a shift among 50 values, by its size in sd
  - name: table_3
    metric: power
    rows: [change_at, alpha]
    columns: [after.mean]
    where: {length: 100, detector: max_t}
    caption: Probability that max_t finds a shift among 100 values, by its size in sd
