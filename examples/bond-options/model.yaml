# A check on the interest-rate models, for `nestgrid value`. With no deaths and
# no fees, each book is an instrument with a known price:
#
#   put 113.250      deflator 912.398
#
# Under Cox-Ingersoll-Ross they are 102.350 and 798.034:
#
#   nestgrid value model.yaml --set market.curve=null \
#     --set 'market.rates={model: cir, initial: 0.02, speed: 0.224, level: 0.025, volatility: 0.07}'
version: 1
name: A put on a zero-coupon bond, and a discount factor

market:
  # Euro risk-free spot rates at 31 December 2015, published by EIOPA. The
  # shortest are negative.
  curve: {file: eur-2015-12-31.csv}
  rates: {model: hull-white, speed: 0.05, volatility: 0.01}

funds:
  bond:
    rebalance: never   # the same bond throughout, so it shortens as time passes
    holdings:
      - {kind: bond, term: 15, coupon: 0, weight: 1}

books:
  # 100 of the bond, and the right to sell it for 112 after five years.
  put:
    product: unit-linked
    policies:
      - {age: 40, term: 5, fund: bond, mortality: 0, account: 100, maturity_guarantee: 112}
  # The account is next to nothing, so this is 1,000 for certain in ten years.
  deflator:
    product: unit-linked
    policies:
      - {age: 40, term: 10, fund: cash, mortality: 0, account: 0.001, maturity_guarantee: 1000}

run: {base_paths: 1_000_000, seed: 1}
