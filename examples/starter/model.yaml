# A small life insurer, to copy and make your own.
#
#   nestgrid check model.yaml    reads everything, and shows what it understood
#   nestgrid value model.yaml    the balance sheet today
#   nestgrid run model.yaml      the capital needed to survive the next year (SCR)
#
# Try a change without editing the file:
#
#   nestgrid run model.yaml --set market.equities.stocks.volatility=25%
#
# Rates are written 0.02, 2% or 200bp. Times are years. Paths start from this folder.
version: 1
name: A small insurer with guaranteed unit-linked savings
currency: EUR
valuation_date: 2025-12-31

market:
  # Euro risk-free spot rates at 31 December 2025, published by EIOPA.
  # For a quick test, {flat: 2%} will do.
  curve: {file: curve.csv}

  # Interest rates move at random around that curve. For rates with no
  # randomness, remove both this key and `correlations` below, which names it.
  rates: {model: hull-white, speed: 0.05, volatility: 0.8%}

  equities:
    stocks:
      model: black-scholes
      volatility: 18%
      # Prices assume that stocks earn the short rate. In the year that the SCR
      # looks at, they are expected to earn this much more.
      real_world: {risk_premium: 4%}

  correlations:
    - {between: [rates, stocks], value: 0.2}

# What the money is invested in. A fund called cash is always there.
funds:
  growth:
    holdings:
      - {kind: equity, index: stocks, weight: 60%}
      - {kind: bond, term: 7, coupon: par, weight: 40%}
  cautious:
    holdings:
      - {kind: equity, index: stocks, weight: 25%}
      - {kind: bond, term: 5, coupon: par, weight: 65%}
      - {kind: cash, weight: 10%}

# All that the company holds, including what backs any annuities or other reserves.
# Only the unit-linked accounts are added for you.
assets:
  - {fund: cautious, value: 6_000_000}
  - {fund: cash, value: 9_000_000}

tables:
  # Survivors (lx) by age: the French tables TH 00-02 and TF 00-02, from INSEE.
  # Each policy's sex picks between them.
  french:
    male: {file: life-table.csv, columns: {lx: men}}
    female: {file: life-table.csv, columns: {lx: women}}

books:
  savings:
    product: unit-linked
    # These apply where policies.csv has no such column, or an empty cell.
    defaults:
      mortality: french
      mortality_scale: 80%      # the insured die less often than the population
      lapse: [2%, 3%, 4%, 5%]   # by policy year; the last one goes on
      fee: 1.5%                 # of the account, each year
      fund_expense: 0.3%        # what running the funds costs the company
      surrender_charge: 1%
      expense: 55               # for each policy, each year
      expense_inflation: 2%
    # One row stands for `count` like policies. Amounts are for one of them.
    policies: {file: policies.csv}

run:
  method: adaptive   # spends paths in rounds, where they narrow the SCR's interval most
  precision: 0.5%    # stops when the 95% interval is this share of the SCR to each side
  seed: 1
