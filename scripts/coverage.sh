#!/usr/bin/env bash
# Measures how often each method's 95% interval holds an SCR that is known exactly.
#
#   coverage.sh [SEEDS]
set -euo pipefail
cd "$(dirname "$0")/.."
go test ./internal/estimate -count=1 -timeout=0 -v -run '^TestIntervalsHoldTheTrueSCR$' -seeds "${1:-200}"
