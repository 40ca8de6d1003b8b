# A check on the equity models, for `nestgrid value`. With no deaths and no fees,
# each book is 100 of the index and a ten-year European put. Merton's series gives:
#
#   k70 104.300      k100 112.053      k140 128.117
version: 1
name: European puts at three strikes, on an index that jumps

market:
  curve: {flat: 0.03, compounding: continuous}
  equities:
    stocks:
      model: merton
      volatility: 0.15
      # A fall of about a sixth, every two and a half years on average.
      jumps: {intensity: 0.4, mean: -0.2, volatility: 0.15}

funds:
  equity:
    holdings:
      - {kind: equity, index: stocks, weight: 1}

books:
  k70:
    product: unit-linked
    # The anchor (&) names these defaults, and an alias (*) uses them again.
    defaults: &put {age: 40, term: 10, fund: equity, mortality: 0, account: 100}
    policies: [{maturity_guarantee: 70}]
  k100:
    product: unit-linked
    defaults: *put
    policies: [{maturity_guarantee: 100}]
  k140:
    product: unit-linked
    defaults: *put
    policies: [{maturity_guarantee: 140}]

run: {base_paths: 1_000_000, seed: 1}
