# Parameters that params.yaml has gained since version 1. An older file that lacks one gets the
# value here, and `make update` writes it in.

your_prices:
  returns: null
  read_from: null
  hold_rate: false
  target_volatility: null
  rebalance: daily
  threshold: 0
  keep_history: false

specification_curve:
  choices:
    training: [own, shared]
    ma_drift: [log_returns, simple_returns, crossover]
    hp_drift: [last_slope, one_sided]

significance:
  draws: 40000

nearest_reading:
  candidates:
    variance_window: [20, 65, 130, 260, 520]
    risk_aversion: [1, 2, 3, 4, 5, 10]
    lag: [0, 1, 2]
    cash: [constant, shifted]
  margin: 0.005

# The protocol. Report any variation beside it, never instead of it.
futures:
  least_prices: 4170
  markets: null
  start: "2011-01-01"
  end: null
  local_test: 130
  global_test: 520
  train_ratio: 4
  folds: 4
  variance_window: 130
  risk_aversion: 2
  target_volatility: 0.1
  lag: 1
  multiples: [0.25, 1, 4]
  bootstrap: {block: 65, reps: 20000, most_reps: 2560000, seed: 0}
  scheduler: null

head_to_head:
  bootstrap: {block: 65, reps: 20000, most_reps: 2560000, seed: 0}
  other_seeds: 3
  check:
    histories: 400
    reps: 1000
    cases:
      - {years: 13, markets: 1, drift: 0}
      - {years: 13, markets: 1, drift: 0.2}
      - {years: 4, markets: 1, drift: 0.2}
      - {years: 15, markets: 5, drift: 0.1}
  scheduler: null

real_series:
  lam: 5
  shown: ["1962-01-01", "1965-12-31"]
  breaks: 3
  n: 1000
  draws: 100
  seed: 0
  cases:
    quiet: {model: 1, p: 0.99, b: 0.5, sigma: 1}
    middling: {model: 1, p: 0.99, b: 0.5, sigma: 5}
    noisy: {model: 1, p: 0.99, b: 0.5, sigma: 15}
    walk: {model: 2, p: 0.993, b: 5, sigma: 15}
