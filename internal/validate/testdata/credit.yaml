# Every kind of issuer, one of them far below Feller's bound, and a fund that backs two products.
version: 1
market:
  curve: {rates: {1: 1%, 10: 2%, 30: 2.5%}}
  rates: {model: hull-white, speed: 0.1, volatility: 0.8%}
  equities:
    stocks: {model: black-scholes, volatility: 18%, real_world: {risk_premium: 4%}}
  issuers:
    south:
      model: sovereign
      credit: {initial: 2%, speed: 0.5, level: 3%, volatility: 0.17, real_world: {level: 1.5%}}
      hazard: {rates: {1: 2.5%, 10: 3.5%}}
      liquidity: {volatility: 0.4%, speed: 0.8, real_world: {drift: 0.1%}}
      yields: {rates: {1: 2.5%, 10: 4.5%, 30: 5%}}
      recovery: 40%
    north:
      model: sovereign
      credit: {initial: 0.5%, speed: 0.2, level: 0.5%, volatility: 0.1}
      liquidity: {volatility: 0.2%, speed: 0.6}
    firms: {model: corporate, spread: {flat: 0.2%}, liquidity: {volatility: 0.3%}, recovery: 30%}
  ratings:
    transitions: {years: 1, names: [A, BBB, B], matrix: [[0.91, 0.08, 0.009, 0.001], [0.05, 0.88, 0.06, 0.01], [0.01, 0.09, 0.82, 0.08]]}
    clock: {initial: 0.8, speed: 1, level: 1.2, volatility: 0.9, real_world: {level: 1}}
    fit: {rating: BBB, hazard: {flat: 2%}}
  correlations:
    - {between: [south.credit, north.credit], value: 0.4}
    - {between: [south.liquidity, north.liquidity], value: 0.6}
    - {between: [ratings, stocks], value: -0.5}
    - {between: [south.credit, lapse], value: 0.3}
    - {between: [rates, stocks], value: 0.2}
  copula: {model: student-t, degrees_of_freedom: 4}
life_risks:
  lapse: {volatility: 20%}
funds:
  general:
    positions:
      - {kind: bond, issuer: south, nominal: 400, coupon: 5%, maturity: 6.4, market_value: 430, book_value: 395}
      - {kind: floating, issuer: north, nominal: 150, coupon: 0.4%, maturity: 3, market_value: 149, book_value: 150}
      - {kind: bond, issuer: firms, rating: A, nominal: 150, coupon: 3%, maturity: 12, market_value: 148, book_value: 140}
      - {kind: bond, issuer: firms, rating: B, nominal: 100, coupon: 7%, maturity: 0.6, market_value: 100, book_value: 98}
      - {kind: bond, nominal: 100, coupon: 4%, maturity: 5, market_value: 103, book_value: 100}
      - {kind: equity, index: stocks, market_value: 50, book_value: 35}
      - {kind: cash, market_value: 20, book_value: 20}
    segregated: {accounting: book}
  own:
    holdings:
      - {kind: bond, issuer: south, term: 5, coupon: par, weight: 50%}
      - {kind: bond, term: 7, coupon: 4%, price: 95%, weight: 50%}
assets: [{fund: own, value: 100}]
books:
  endowments:
    product: participating
    defaults: {fund: general, technical_rate: 1%, minimum_rate: 2%, participation: 90%, mortality: 1%, lapse: 4%, expense: 0.1}
    policies:
      - {age: 50, duration: 4, term: 6, count: 10, sum_assured: 60, premium: 2}
      - {age: 60, duration: 2, term: 1, count: 2, sum_assured: 20}
  deposits:
    product: savings
    policies:
      - {fund: general, age: 45, term: 4, count: 10, account: 38, premium: 1, guaranteed_rate: 1.5%, participation: 80%, mortality: 0.5%, lapse: 6%}
