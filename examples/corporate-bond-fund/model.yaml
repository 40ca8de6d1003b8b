# A guarantee on a fund of one corporate bond and some equity, under the standard formula
# (Nassano, Neri, Paggiaro and Viterbo 2019). Try: nestgrid capital model.yaml
version: 1
name: A guarantee on a corporate bond fund
currency: EUR
valuation_date: 2018-12-31

market:
  curve: {file: eur-2018-12-31-va.csv}
  equities:
    # With no volatility there is one scenario, as in the study's table. It also uses 20%.
    stocks: {model: black-scholes, volatility: 0, real_world: {risk_premium: 0}}

funds:
  backing:
    rebalance: never
    holdings:
      # The study's bond earns its spread and never defaults, so "nestgrid validate" fails.
      - {kind: bond, weight: 80%, term: 10, coupon: 0, price: 80%, rating: AAA, duration: 10, spread: earned}
      - {kind: equity, weight: 20%, index: stocks}

assets: [{fund: backing, value: 1000}]

tables:
  italy: {file: istat-2017-male.csv}

products:
  fund-linked:
    formulas: |
      field invested: amount
      field guarantee: amount = 0
      field fee: rate

      state in_force = count
      state value = invested
      today surrender = in_force * max(guarantee, value)

      # The fee is on the opening value. It lowers the benefit, and stays in the fund.
      fees = fee * dt * value
      value = value * (1 + return(backing))
      benefit = max(guarantee, value - fees)

      deaths = in_force * dying
      lapses = (in_force - deaths) * lapsing
      in_force = in_force - deaths - lapses
      cash on_death: death at end = deaths * benefit
      cash on_lapse: lapse at end = lapses * benefit
      cash at_term: maturity at end = if last_step then in_force * benefit else 0

books:
  savings:
    product: fund-linked
    defaults: {guarantee: 1000, fee: 1.5%, lapse: 5%, mortality: italy}
    # The study's insured is 60, and its code reads the table from a year later.
    policies: [{id: A, age: 61, term: 10, invested: 1000}]

capital:
  modules: [market, life]
