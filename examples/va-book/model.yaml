# A thousand variable annuities on a balanced fund. The company collects a fee,
# and makes up the difference if the account is below a guarantee at death or
# after ten years.
version: 1
name: Variable annuities with death and maturity guarantees
currency: EUR

market:
  # Cox-Ingersoll-Ross. The model implies its own curve, so none is given.
  rates: {model: cir, initial: 0.00324, speed: 0.224, level: 0.0485, volatility: 0.05}
  equities:
    stocks:
      # A diffusion plus many small jumps: about 20% a year in all.
      model: merton
      volatility: 0.126491
      jumps: {intensity: 70.24, mean: 0, volatility: 0.018485}
      real_world: {expected_return: 0.05}
  correlations:
    - {between: [rates, stocks], value: 0.07}

funds:
  balanced:
    # Each year the bonds are replaced by new ones, and these weights restored.
    rebalance: yearly
    holdings:
      - {kind: equity, index: stocks, weight: 0.5}
      - {kind: bond, term: 3, coupon: par, weight: 0.15}
      - {kind: bond, term: 5, coupon: par, weight: 0.15}
      - {kind: cash, weight: 0.2}

# The company's own money, beside the 100 million in the accounts.
assets:
  - {fund: cash, value: 20_000_000}

tables:
  # TH 00-02, the French regulatory table for men, from INSEE.
  th00-02: {file: th00-02.csv}

books:
  va:
    product: unit-linked
    defaults: {fund: balanced, mortality: th00-02, fee: 0.005}
    policies:
      - count: 1000
        age: 60
        term: 10
        account: 100_000
        maturity_guarantee: 100_000   # the money back
        death_guarantee: 100_000
        death_rollup: 0.02            # the death guarantee grows by 2% a year

# 4,000 real-world years, each valued on 6,000 risk-neutral paths.
run: {method: nested, outer: 4000, inner: 6000, seed: 1}
