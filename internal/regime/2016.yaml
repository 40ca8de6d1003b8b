# Solvency II until 29 January 2027: Delegated Regulation 2015/35, with the amendments of 2019.
#
# !secondary marks what was not read in the legal text.
# Lists of seven are by credit quality step, from 0 (AAA) to 6.

interest:
  # A rate r moves by factor x r + shift. Tables are by maturity, and linear between entries.
  up:   # Art. 166(1)
    factor: {
      1: 70%, 2: 70%, 3: 64%, 4: 59%, 5: 55%, 6: 52%, 7: 49%, 8: 47%, 9: 44%, 10: 42%,
      11: 39%, 12: 37%, 13: 35%, 14: 34%, 15: 33%, 16: 31%, 17: 30%, 18: 29%, 19: 27%, 20: 26%,
      90: 20%}
    shift: {}
    negative: -1   # multiplies the factor where r is below 0; EIOPA's workbooks take |r|
  down:   # Art. 167(1)
    factor: {
      1: 75%, 2: 65%, 3: 56%, 4: 50%, 5: 46%, 6: 42%, 7: 39%, 8: 36%, 9: 33%, 10: 31%,
      11: 30%, 12: 29%, 13: 28%, 14: 28%, 15: 27%, 16: 28%, 17: 28%, 18: 28%, 19: 29%, 20: 29%,
      90: 20%}
    shift: {}
    negative: 0    # Art. 167(2)
  minimum_rise: 1%   # Art. 166(2)
  floor: {}
  reextrapolate: false
  ufr_shift: 0
  # The euro's of 2027, which are used only if reextrapolate is overridden.
  extrapolation:
    ufr: 3.3%   # that of 2024 to 2026
    alpha: 11%   # Art. 46
    first_smoothing_point: 20   # Art. 43a
    forward_from: 15   # this and the weights are from the example in EIOPA's workbook
    weights: {20: 33%, 25: 12%, 30: 48%, 40: 4%, 50: 3%}

equity:
  # The fall, and the share of the symmetric adjustment that is added to it.
  type_1: {fall: 39%, adjustment: 100%}   # Art. 169(1)
  type_2: {fall: 49%, adjustment: 100%}   # Art. 169(2)
  infrastructure: {fall: 30%, adjustment: 77%}   # Art. 169(3)
  infrastructure_corporate: {fall: 36%, adjustment: 92%}   # Art. 169(4)
  strategic: {fall: 22%, adjustment: 0}   # Art. 169, 171
  long_term: {fall: 22%, adjustment: 0}   # Art. 169, 171a
  adjustment_bound: 10%   # Art. 172(4)
  correlation: 75%   # Art. 168(4)

property: 25%   # Art. 174

spread:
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

currency: 25%   # Art. 188(3), (4)

concentration:
  threshold: [3%, 3%, 3%, 1.5%, 1.5%, 1.5%, 1.5%]     # Art. 185
  factor: [12%, 12%, 21%, 27%, 73%, 73%, 73%]         # Art. 186(1)
  other_sovereigns: [0, 0, 12%, 21%, 27%, 73%, 73%]   # Art. 187(4)
  unrated_step: 5                                     # Art. 182
  property_threshold: 10%                             # Art. 187(2)
  property_factor: 12%                                # Art. 187(2)

life:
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

default:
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
    derivative: !secondary {share: 90%, mitigation: 100%, collateral: 100%, floor: 0}   # as before 2019
    receivable: {share: 100%, mitigation: 0, collateral: 100%, floor: 0}
    mortgage: {share: 100%, mitigation: 0, collateral: 80%, floor: 0}

intangibles: 80%   # Art. 203

correlations:
  # Each pair is given once.
  basic:   # Directive 2009/138, Annex IV
    default: {market: 0.25}
    life: {market: 0.25, default: 0.25}
    health: {market: 0.25, default: 0.25, life: 0.25}
    non_life: {market: 0.25, default: 0.5, life: 0, health: 0}
  market:   # Art. 164(3)
    property: {equity: 0.75}
    spread: {equity: 0.75, property: 0.5}
    concentration: {equity: 0, property: 0, spread: 0}
    currency: {equity: 0.25, property: 0.25, spread: 0.25, concentration: 0}
  # Its row for interest, by the shock that binds: the article's parameter A.
  interest_up: {equity: 0, property: 0, spread: 0, concentration: 0, currency: 0.25}
  interest_down: {equity: 0.5, property: 0.5, spread: 0.5, concentration: 0, currency: 0.25}
  life:   # Art. 136(3)
    longevity: {mortality: -0.25}
    disability: {mortality: 0.25, longevity: 0}
    expense: {mortality: 0.25, longevity: 0.25, disability: 0.5}
    revision: {mortality: 0, longevity: 0.25, disability: 0, expense: 0.5}
    lapse: {mortality: 0, longevity: 0.25, disability: 0, expense: 0.5, revision: 0}
    catastrophe: {mortality: 0.25, longevity: 0, disability: 0.25, expense: 0.25, revision: 0, lapse: 0.25}

operational:
  cap: 30%                    # Art. 204(1), of the basic SCR
  unit_linked_expenses: 25%   # Art. 204(1)
  premiums: 4%                # Art. 204(3)
  growth: 120%                # Art. 204(3)
  provisions: 0.45%           # Art. 204(4)

risk_margin:
  # The SCR of year t costs cost_of_capital x max(decay^t, decay_floor).
  cost_of_capital: 6%   # Art. 39
  decay: 100%           # Art. 37(1) has none
  decay_floor: 0

mcr:
  guaranteed: 3.7%         # Art. 251(1)
  discretionary: -5.2%     # Art. 251(1)
  unit_linked: 0.7%        # Art. 251(1)
  other: 2.1%              # Art. 251(1)
  capital_at_risk: 0.07%   # Art. 251(1)
  floor: 25%               # Art. 248(2), of the SCR
  cap: 45%                 # Art. 248(2)
  absolute_floor: !secondary 4000000   # euros; Directive 2009/138, Art. 129(1)(d), as indexed

solvency_i: !secondary
  reserves: 4%                     # Directive 2002/83, Art. 28(2)(a)
  capital_at_risk: 0.3%            # Art. 28(2)(b)
  short_term: {3: 0.1%, 5: 0.15%}  # the same, for term insurance of at most so many years
  unit_linked_reserves: 1%         # Art. 28(7), with no investment guarantee
  unit_linked_term: 5              # the same; shorter business is charged on its expenses
  unit_linked_expenses: 25%
