# Parameters that params.yaml has gained since version 1. An older file that lacks one gets the
# value here, and `make update` writes it in.

your_prices:
  hold_rate: false
  target_volatility: null
  rebalance: daily
  threshold: 0
  keep_history: false
