# Artemov (2016), PhD defence slides: five weak detectors and nine ensembles, beside our rich,
# on one transient change in seven kinds of noise. The slides give only the orders of the ARMA
# process and the ranges of the GARCH change; the other coefficients here are our own.
seed: 2016
runs: 1000
training: {runs: 200}

scenarios:
  - &transient
    name: WhiteNoise
    length: 1000
    change_at: {uniform: [200, 800]}
    duration: {uniform: [5, 100]}
    before: {process: normal}
    after: {process: normal, mean: &shift {uniform: [0.1, 2]}}
  - <<: *transient
    name: Fractal
    before: {process: fgn, hurst: 0.95}
    after: {process: fgn, hurst: 0.95, mean: *shift}
  - <<: *transient
    name: Cauchy
    before: {process: cauchy}
    after: {process: cauchy, location: *shift}
  - <<: *transient
    name: GARCH1
    before: &garch {process: garch, omega: 0.8, a: 0.1, b: 0.1}
    after: &new_garch {process: garch, omega: 0.8, a: {uniform: [0.4, 0.8]}, b: {uniform: [0.1, 0.2]}}
  - <<: *transient
    name: ARMA-AR
    before: &arma
      process: arma
      ar: [0.3, -0.2, 0.15, -0.1, 0.1, -0.05, 0.05, -0.05, 0.05, -0.05]
      ma: [0.4, 0.2, 0.1]
      sd: 1/1.252504   # gives the series a variance of 1
    after: &new_ar
      <<: *arma
      ar: []
      pacf: [&c {uniform: [-0.5, 0.5]}, *c, *c, *c, *c, *c, *c, *c, *c, *c]
  - <<: *transient
    name: ARMA-MA
    before: *arma
    after: {<<: *arma, ma: &new_ma [&m {uniform: [-2, 2]}, *m, *m]}
  - <<: *transient
    name: GARCH1-ARMA
    before: {<<: *arma, noise: *garch}
    after: {<<: *new_ar, ma: *new_ma, noise: *new_garch}

detectors:
  - &shewhart {name: Shewhart, method: shewhart, window: 20, sides: 1}
  - &cusum {name: CUSUM, method: cusum, k: 0.5, sides: 1}
  - &sr {name: SR, method: shiryaev_roberts, shift: 1}
  - &changepoint {name: Changepoint, method: window_difference, window: 24, sides: 1}
  - &posterior {name: Posterior, method: posterior, p: 0.05}
  - &ensemble
    name: MAJ
    method: ensemble
    rule: majority
    members: [*shewhart, *cusum, *sr, *changepoint, *posterior]
    mean: 0
    sd: 1
  - {<<: *ensemble, name: WEIGHT-0, rule: weighted, lags: 0}
  - {<<: *ensemble, name: WEIGHT-1, rule: weighted, lags: 1}
  - {<<: *ensemble, name: WEIGHT-2, rule: weighted, lags: 2}
  - {<<: *ensemble, name: WEIGHT-3, rule: weighted, lags: 3}
  - {<<: *ensemble, name: LOG-0, rule: logistic, lags: 0}
  - {<<: *ensemble, name: LOG-1, rule: logistic, lags: 1}
  - {<<: *ensemble, name: LOG-2, rule: logistic, lags: 2}
  - {<<: *ensemble, name: LOG-3, rule: logistic, lags: 3}
  - {name: rich, method: rich}

tables:
  - {name: pointwise_area, metric: pr_auc, rows: detector, columns: scenario}
  - {name: event_area, metric: event_pr_auc, rows: detector, columns: scenario}
  - {name: loss, metric: loss, rows: detector, columns: scenario}
