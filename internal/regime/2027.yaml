# Solvency II from 30 January 2027: Delegated Regulation 2015/35 as amended by 2026/269.
#
# !secondary marks what was not read in the legal text. That includes the sections which others'
# transcriptions show as unchanged from 2016.
# Lists of seven are by credit quality step, from 0 (AAA) to 6.

interest:
  # A rate r moves by factor x r + shift. Tables are by maturity, and linear between entries.
  up: !secondary   # Art. 166
    factor: {
      1: 61%, 2: 53%, 3: 49%, 4: 46%, 5: 45%, 6: 41%, 7: 37%, 8: 34%, 9: 32%, 10: 30%,
      11: 30%, 12: 30%, 13: 30%, 14: 29%, 15: 28%, 16: 28%, 17: 27%, 18: 26%, 19: 26%, 20: 25%,
      21: 25%, 22: 24%, 23: 24%, 24: 23%, 25: 22%, 26: 22%, 27: 21%, 28: 21%, 29: 20%, 30: 20%,
      31: 20%, 32: 20%, 33: 20%, 34: 20%, 35: 20%, 36: 20%, 37: 21%, 38: 21%, 39: 21%, 40: 21%,
      41: 21%, 42: 21%, 43: 21%, 44: 21%, 45: 21%, 46: 21%, 47: 21%, 48: 21%, 49: 21%, 50: 21%,
      90: 20%}
    shift: {
      1: 2.14%, 2: 1.86%, 3: 1.72%, 4: 1.61%, 5: 1.58%, 6: 1.44%, 7: 1.30%, 8: 1.19%, 9: 1.12%, 10: 1.05%,
      11: 1.05%, 12: 1.05%, 13: 1.05%, 14: 1.02%, 15: 0.98%, 16: 0.98%, 17: 0.95%, 18: 0.91%, 19: 0.91%, 20: 0.88%,
      21: 0.87%, 22: 0.85%, 23: 0.82%, 24: 0.80%, 25: 0.78%, 26: 0.76%, 27: 0.74%, 28: 0.72%, 29: 0.70%, 30: 0.69%,
      31: 0.70%, 32: 0.71%, 33: 0.71%, 34: 0.71%, 35: 0.71%, 36: 0.72%, 37: 0.72%, 38: 0.72%, 39: 0.73%, 40: 0.73%,
      41: 0.74%, 42: 0.74%, 43: 0.75%, 44: 0.75%, 45: 0.75%, 46: 0.75%, 47: 0.75%, 48: 0.74%, 49: 0.74%, 50: 0.73%,
      60: 0}
    negative: 1   # multiplies the factor where r is below 0
  down: !secondary   # Art. 167
    factor: {
      1: 58%, 2: 51%, 3: 44%, 4: 40%, 5: 40%, 6: 38%, 7: 37%, 8: 38%, 9: 39%, 10: 40%,
      11: 41%, 12: 42%, 13: 43%, 14: 44%, 15: 45%, 16: 47%, 17: 48%, 18: 49%, 19: 49%, 20: 50%,
      21: 49%, 22: 50%, 23: 51%, 24: 51%, 25: 52%, 26: 52%, 27: 53%, 28: 53%, 29: 53%, 30: 53%,
      31: 53%, 32: 53%, 33: 54%, 34: 54%, 35: 54%, 36: 54%, 37: 55%, 38: 55%, 39: 56%, 40: 57%,
      41: 57%, 42: 58%, 43: 59%, 44: 61%, 45: 62%, 46: 62%, 47: 63%, 48: 64%, 49: 64%, 50: 65%,
      90: 20%}
    shift: {
      1: 1.16%, 2: 0.99%, 3: 0.83%, 4: 0.74%, 5: 0.71%, 6: 0.67%, 7: 0.63%, 8: 0.62%, 9: 0.61%, 10: 0.61%,
      11: 0.60%, 12: 0.60%, 13: 0.59%, 14: 0.58%, 15: 0.57%, 16: 0.56%, 17: 0.55%, 18: 0.54%, 19: 0.52%, 20: 0.50%,
      21: 0.49%, 22: 0.49%, 23: 0.48%, 24: 0.48%, 25: 0.47%, 26: 0.46%, 27: 0.45%, 28: 0.44%, 29: 0.42%, 30: 0.41%,
      31: 0.40%, 32: 0.39%, 33: 0.37%, 34: 0.36%, 35: 0.35%, 36: 0.34%, 37: 0.33%, 38: 0.32%, 39: 0.31%, 40: 0.30%,
      41: 0.29%, 42: 0.28%, 43: 0.27%, 44: 0.26%, 45: 0.25%, 46: 0.23%, 47: 0.22%, 48: 0.21%, 49: 0.19%, 50: 0.18%,
      60: 0}
    negative: 1
  minimum_rise: !secondary 0                    # Art. 166
  floor: !secondary {7: -1.25%, 20: -0.893%}    # Art. 167
  reextrapolate: true                           # Art. 166(2a), 167(2a)
  ufr_shift: !secondary 15bp                    # the same
  # The euro's, for a curve that was not built by the method of Art. 46.
  extrapolation:
    ufr: !secondary 3.3%   # that of 2024 to 2026
    alpha: 11%   # Art. 46
    first_smoothing_point: 20   # Art. 43a
    forward_from: !secondary 15   # this and the weights are from the example in EIOPA's workbook
    weights: !secondary {20: 33%, 25: 12%, 30: 48%, 40: 4%, 50: 3%}

equity:
  # The fall, and the share of the symmetric adjustment that is added to it.
  type_1: !secondary {fall: 39%, adjustment: 100%}   # Art. 169(1)
  type_2: !secondary {fall: 49%, adjustment: 100%}   # Art. 169(2)
  infrastructure: !secondary {fall: 30%, adjustment: 77%}   # Art. 169(3)
  infrastructure_corporate: !secondary {fall: 36%, adjustment: 92%}   # Art. 169(4)
  strategic: !secondary {fall: 22%, adjustment: 0}   # Art. 169, 171
  long_term: {fall: 22%, adjustment: 0}   # Directive 2009/138, Art. 105a
  adjustment_bound: 13%   # Art. 172(4)
  correlation: !secondary 75%   # Art. 168(4)

property: !secondary 25%   # Art. 174

spread: !secondary
  # The fall is base + slope x (modified duration - from), and at most 100%.
  minimum_duration: 1   # Art. 176(2)
  rated:   # Art. 176(3)
    - {from: [0, 5, 10, 15, 20], base: [0, 4.5%, 7%, 9.5%, 12%], slope: [0.9%, 0.5%, 0.5%, 0.5%, 0.5%]}
    - {from: [0, 5, 10, 15, 20], base: [0, 5.5%, 8.5%, 11%, 13.5%], slope: [1.1%, 0.6%, 0.5%, 0.5%, 0.5%]}
    - {from: [0, 5, 10, 15, 20], base: [0, 7%, 10.5%, 13%, 15.5%], slope: [1.4%, 0.7%, 0.5%, 0.5%, 0.5%]}
    - {from: [0, 5, 10, 15, 20], base: [0, 12.5%, 20%, 25%, 30%], slope: [2.5%, 1.5%, 1%, 1%, 0.5%]}
    - {from: [0, 5, 10, 15, 20], base: [0, 22.5%, 35%, 44%, 46.6%], slope: [4.5%, 2.5%, 1.8%, 0.5%, 0.5%]}
    - {from: [0, 5, 10, 15, 20], base: [0, 37.5%, 58.5%, 61%, 63.5%], slope: [7.5%, 4.2%, 0.5%, 0.5%, 0.5%]}
    - {from: [0, 5, 10, 15, 20], base: [0, 37.5%, 58.5%, 61%, 63.5%], slope: [7.5%, 4.2%, 0.5%, 0.5%, 0.5%]}
  unrated: {from: [0, 5, 10, 20], base: [0, 15%, 23.5%, 35.5%], slope: [3%, 1.7%, 1.2%, 0.5%]}   # Art. 176(4)
  other_sovereigns:   # Art. 180(3)
    - {from: [0], base: [0], slope: [0]}
    - {from: [0], base: [0], slope: [0]}
    - {from: [0, 5, 10, 15, 20], base: [0, 5.5%, 8.4%, 10.9%, 13.4%], slope: [1.1%, 0.6%, 0.5%, 0.5%, 0.5%]}
    - {from: [0, 5, 10, 15, 20], base: [0, 7%, 10.5%, 13%, 15.5%], slope: [1.4%, 0.7%, 0.5%, 0.5%, 0.5%]}
    - {from: [0, 5, 10, 15, 20], base: [0, 12.5%, 20%, 25%, 30%], slope: [2.5%, 1.5%, 1%, 1%, 0.5%]}
    - {from: [0, 5, 10, 15, 20], base: [0, 22.5%, 35%, 44%, 46.5%], slope: [4.5%, 2.5%, 1.8%, 0.5%, 0.5%]}
    - {from: [0, 5, 10, 15, 20], base: [0, 22.5%, 35%, 44%, 46.5%], slope: [4.5%, 2.5%, 1.8%, 0.5%, 0.5%]}

currency: !secondary 25%   # Art. 188(3), (4)

concentration: !secondary
  threshold: [3%, 3%, 3%, 1.5%, 1.5%, 1.5%, 1.5%]     # Art. 185
  factor: [12%, 12%, 21%, 27%, 73%, 73%, 73%]         # Art. 186(1)
  other_sovereigns: [0, 0, 12%, 21%, 27%, 73%, 73%]   # Art. 187(4)
  unrated_step: 5                                     # Art. 182
  property_threshold: 10%                             # Art. 187(2)
  property_factor: 12%                                # Art. 187(2)

life: !secondary
  mortality: 15%          # Art. 137
  longevity: 20%          # Art. 138
  expense: 10%            # Art. 140
  expense_inflation: 1%   # Art. 140
  revision: 3%            # Art. 141
  lapse_up: 50%           # Art. 142(2)
  lapse_down: 50%         # Art. 142(3)
  lapse_down_limit: 20%   # Art. 142(3)
  lapse_mass: 40%         # Art. 142(6)(b)
  catastrophe: 0.15%      # Art. 143

default: !secondary
  probability: [0.002%, 0.01%, 0.05%, 0.24%, 1.2%, 4.2%, 4.2%]   # Art. 199(2)
  unrated_bank: 0.5%                # Art. 199
  unrated: 4.2%                     # Art. 199
  gamma: 0.25                       # Art. 201, whose 1.25, 1.5 and 2.5 are 1 + gamma, 1 + 2 gamma and 2 + 2 gamma
  low: {up_to: 7%, multiple: 3}     # Art. 200(1)
  high: {up_to: 20%, multiple: 5}   # Art. 200(2)
  overdue: 90%                      # Art. 202
  other: 15%                        # Art. 202
  correlation: 75%                  # Art. 189(1)
  # Art. 192: share x (amount + mitigation x its effect) - collateral x its value, and at least floor x amount.
  loss:
    cash: {share: 100%, mitigation: 0, collateral: 100%, floor: 0}
    reinsurance: {share: 50%, mitigation: 50%, collateral: 100%, floor: 0}
    derivative: {share: 90%, mitigation: 100%, collateral: 100%, floor: 0}   # as before 2019
    receivable: {share: 100%, mitigation: 0, collateral: 100%, floor: 0}
    mortgage: {share: 100%, mitigation: 0, collateral: 80%, floor: 5%}

intangibles: !secondary 80%   # Art. 203

correlations:
  # Each pair is given once.
  basic: !secondary   # Directive 2009/138, Annex IV
    default: {market: 0.25}
    life: {market: 0.25, default: 0.25}
    health: {market: 0.25, default: 0.25, life: 0.25}
    non_life: {market: 0.25, default: 0.5, life: 0, health: 0}
  market: !secondary   # Art. 164(3)
    property: {equity: 0.75}
    spread: {equity: 0.75, property: 0.5}
    concentration: {equity: 0, property: 0, spread: 0}
    currency: {equity: 0.25, property: 0.25, spread: 0.25, concentration: 0}
  # Its row for interest, by the shock that binds: the article's parameters A and, for spread, B.
  interest_up: !secondary {equity: 0, property: 0, spread: 0, concentration: 0, currency: 0.25}
  interest_down: {equity: !secondary 0.5, property: !secondary 0.5, spread: 0.25, concentration: !secondary 0, currency: !secondary 0.25}
  life: !secondary   # Art. 136(3)
    longevity: {mortality: -0.25}
    disability: {mortality: 0.25, longevity: 0}
    expense: {mortality: 0.25, longevity: 0.25, disability: 0.5}
    revision: {mortality: 0, longevity: 0.25, disability: 0, expense: 0.5}
    lapse: {mortality: 0, longevity: 0.25, disability: 0, expense: 0.5, revision: 0}
    catastrophe: {mortality: 0.25, longevity: 0, disability: 0.25, expense: 0.25, revision: 0, lapse: 0.25}

operational: !secondary
  cap: 30%                    # Art. 204(1), of the basic SCR
  unit_linked_expenses: 25%   # Art. 204(1)
  premiums: 4%                # Art. 204(3)
  growth: 120%                # Art. 204(3)
  provisions: 0.45%           # Art. 204(4)

risk_margin:
  # The SCR of year t costs cost_of_capital x max(decay^t, decay_floor).
  cost_of_capital: 4.75%    # Art. 39
  decay: !secondary 96%     # Art. 37(1)
  decay_floor: 50%          # Art. 37(1)

mcr: !secondary
  guaranteed: 3.7%         # Art. 251(1)
  discretionary: -5.2%     # Art. 251(1)
  unit_linked: 0.7%        # Art. 251(1)
  other: 2.1%              # Art. 251(1)
  capital_at_risk: 0.07%   # Art. 251(1)
  floor: 25%               # Art. 248(2), of the SCR
  cap: 45%                 # Art. 248(2)
  absolute_floor: 4000000   # euros; Directive 2009/138, Art. 129(1)(d), as indexed

solvency_i: !secondary
  reserves: 4%                     # Directive 2002/83, Art. 28(2)(a)
  capital_at_risk: 0.3%            # Art. 28(2)(b)
  short_term: {3: 0.1%, 5: 0.15%}  # the same, for term insurance of at most so many years
  unit_linked_reserves: 1%         # Art. 28(7), with no investment guarantee
  unit_linked_term: 5              # the same; shorter business is charged on its expenses
  unit_linked_expenses: 25%
