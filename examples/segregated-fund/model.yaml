# An Italian with-profit fund, after section 5.1 of Gambaro, Casalini, Fusai and Ghilarducci
# (2019). The dynamics are the study's. Its curves and its portfolio are not published, so
# these are invented in the style of January 2017.
version: 1
name: A segregated fund of sovereign and corporate bonds
currency: EUR

market:
  curve: {rates: {1: -0.35%, 2: -0.33%, 5: -0.1%, 10: 0.5%, 15: 0.9%, 20: 1.05%, 30: 1.15%}}
  rates: {model: hull-white, speed: 365.51%, volatility: 0.0896%}
  credit: full    # or certainty-equivalent
  issuers:
    italy:
      model: sovereign
      credit: {initial: 2.7%, speed: 0.543, level: 2.7%, volatility: 0.1712}
      liquidity: {volatility: 0.4%}
      yields: {rates: {1: -0.2%, 2: 0%, 5: 0.7%, 10: 1.95%, 15: 2.3%, 20: 2.6%, 30: 3%}}
    germany:
      model: sovereign
      credit: {initial: 0.37%, speed: 0.2199, level: 0.37%, volatility: 0.0404}
      liquidity: {volatility: 0.2%}
      yields: {rates: {1: -0.75%, 2: -0.72%, 5: -0.5%, 10: 0.3%, 15: 0.5%, 20: 0.8%, 30: 1.05%}}
    corporates: {model: corporate}
  ratings:
    transitions: {file: transitions.csv, years: 5}
    clock: {initial: 3.083, speed: 0.9951, level: 3.083, volatility: 1.0871}
    fit: {rating: BBB, hazard: {flat: 1.3%}}
  correlations:
    - {between: [italy.credit, germany.credit], value: 0.4222}
    - {between: [italy.liquidity, germany.liquidity], value: 0.6145}

funds:
  general:
    positions: {file: positions.csv}
    strategy: buy-and-hold    # or constant-mix
    segregated: {accounting: book}    # or market

tables:
  si92: {file: si92-male.csv}

books:
  endowments:
    product: participating
    # The return is credited less a fee of 1%, and at least 3%.
    defaults: {fund: general, technical_rate: 0, minimum_rate: 3%, participation: 100%, retained: 1%, mortality: si92, lapse: 4%}
    policies: {file: policies.csv}

assets: [{fund: cash, value: 250_000_000}]

run: {method: adaptive, precision: 2%, seed: 1}
