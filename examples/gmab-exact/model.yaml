# A check on the whole nested calculation. With fixed rates and one lognormal
# index, the guarantee is a Black-Scholes put at every date. The year-one NAV
# rises with the index, so its quantile follows from the index's own:
#
#   best estimate 100,734.78      SCR 15,099.47
version: 1
name: A maturity guarantee whose SCR is known in closed form

market:
  # With no rates key, the short rate follows the curve.
  curve: {flat: 0.02, compounding: continuous}
  equities:
    stocks: {model: black-scholes, volatility: 0.2, real_world: {risk_premium: 0.04}}

funds:
  equity:
    holdings:
      - {kind: equity, index: stocks, weight: 1}

assets:
  - {fund: cash, value: 40_000}

books:
  gmab:
    product: unit-linked
    policies:
      - count: 1000
        age: 50
        term: 10
        fund: equity
        mortality: 0.01   # a flat yearly rate, in place of a table
        lapse: 0.03
        fee: 0.015
        account: 100
        maturity_guarantee: 100

run: {method: nested, outer: 100_000, inner: 2000, seed: 1}
