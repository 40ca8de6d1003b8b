#!/usr/bin/env bash
# The sensitivities of Lesne (2012), tables 6.1 to 6.5, on examples/va-book.
#
#   lesne.sh BINARY
set -euo pipefail
binary=$1
model=$(dirname "$0")/../examples/va-book/model.yaml
data=$(mktemp -d)
trap 'rm -r "$data"' EXIT
policy=books.va.policies.0
holding=funds.balanced.holdings

sweep() {
  printf '\n%s\n' "$1"
  "$binary" sweep "$model" --data "$data" --set run.method=adaptive "${@:2}"
}

sweep "6.1: a maturity guarantee alone" --set $policy.death_guarantee=0 --set $policy.death_rollup=0 \
  --vary $policy.maturity_guarantee=100000,110000,120000,130000
sweep "6.2: a death guarantee alone" --set $policy.maturity_guarantee=0 --vary $policy.death_rollup=2%,3%,4%,5%
sweep "6.3: equities in place of bonds" --together --vary $holding.0.weight=50%,60%,70%,80% \
  --vary $holding.1.weight=15%,10%,5%,0 --vary $holding.2.weight=15%,10%,5%,0
# The diffusion and the jumps make 20% together, and are scaled alike.
sweep "6.4: volatilities of 20, 25, 30 and 35%" --together \
  --vary market.equities.stocks.volatility=0.126491,0.158114,0.189737,0.221359 \
  --vary market.equities.stocks.jumps.volatility=0.018485,0.023106,0.027728,0.032349
sweep "6.5: age" --vary $policy.age=60,65,70
