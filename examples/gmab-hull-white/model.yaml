# A maturity guarantee under stochastic rates, whose SCR is known: 16,938.67.
#
# At year one the guarantee is a put with a closed form, in the index and the short
# rate. The two are jointly normal and the NAV rises with the index, so its
# distribution is one integral over the rate.
version: 1
name: A maturity guarantee under Hull-White rates, with a known SCR

market:
  curve: {flat: 2%, compounding: continuous}
  rates: {model: hull-white, speed: 0.05, volatility: 1%}
  equities:
    stocks: {model: black-scholes, volatility: 20%, real_world: {risk_premium: 4%}}
  correlations:
    - {between: [rates, stocks], value: 0.3}

funds:
  equity:
    holdings:
      - {kind: equity, index: stocks, weight: 1}
  bond:
    holdings:
      - {kind: bond, term: 5, coupon: 0, weight: 1}

assets:
  - {fund: bond, value: 40000}

books:
  gmab:
    product: unit-linked
    policies:
      - {count: 1000, age: 50, term: 10, fund: equity, mortality: 1%, lapse: 3%, fee: 1.5%, account: 100, maturity_guarantee: 100}

run: {method: nested, outer: 32000, inner: 1000, seed: 1}
