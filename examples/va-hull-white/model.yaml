# Variable annuities on a market curve, with two equity indices, lapses and
# expenses. Part of the company's own money is in long bonds, which gain when
# falling rates make the guarantees dearer.
version: 1
name: Three model points on the euro curve of December 2025
currency: EUR
valuation_date: 2025-12-31

market:
  # Euro risk-free spot rates, published by EIOPA.
  curve: {file: eur-2025-12-31.csv}
  rates:
    model: hull-white   # fitted to the curve exactly
    speed: 0.05
    volatility: 0.009
    real_world: {drift: -0.001}   # rates are expected to end the year below the forwards
  equities:
    europe:
      model: black-scholes
      volatility: 0.19
      real_world: {risk_premium: 0.04}
    world:
      model: black-scholes
      volatility: 0.16
      # The real-world year may have a volatility of its own.
      real_world: {risk_premium: 0.035, volatility: 0.18}
  correlations:
    - {between: [rates, europe], value: 0.25}
    - {between: [rates, world], value: 0.15}
    - {between: [europe, world], value: 0.8}

funds:
  growth:
    holdings:
      - {kind: equity, index: europe, weight: 0.4}
      - {kind: equity, index: world, weight: 0.25}
      - {kind: bond, term: 7, coupon: par, weight: 0.35}
  long-bonds:
    holdings:
      - {kind: bond, term: 12, coupon: 0, weight: 1}

assets:
  - {fund: long-bonds, value: 9_000_000}
  - {fund: cash, value: 6_000_000}

# TH 00-02 and TF 00-02, the French regulatory tables, from INSEE.
tables:
  men: {file: th00-02.csv}
  women: {file: tf00-02.csv}

books:
  va:
    product: unit-linked
    defaults:
      fund: growth
      fee: 0.018
      fund_expense: 0.004
      lapse: [0.02, 0.03, 0.05]   # 5% from the third policy year on
      surrender_charge: 0.01
      expense: 60
      expense_inflation: 0.02
      mortality_scale: 0.8
    policies:
      # A maturity guarantee that grows.
      - {count: 400, age: 48, term: 15, mortality: men, account: 80_000, maturity_guarantee: 90_000, maturity_rollup: 0.01}
      # Both guarantees, fixed.
      - {count: 300, age: 61, term: 8, mortality: women, account: 120_000, maturity_guarantee: 110_000, death_guarantee: 125_000}
      # A death guarantee that grows.
      - {count: 200, age: 72, term: 12, mortality: men, account: 150_000, death_guarantee: 150_000, death_rollup: 0.03}

run: {method: nested, outer: 100_000, inner: 1000, seed: 1}
