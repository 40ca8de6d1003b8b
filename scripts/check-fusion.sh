#!/usr/bin/env bash
# Fails if the compiler fuses a multiply and an add that the source does not ask
# it to. It does so on arm64 and not on amd64, which would move the bits.
set -euo pipefail
cd "$(dirname "$0")/.."

fused() { CGO_ENABLED=0 GOARCH=arm64 go build -trimpath -gcflags=-d=fmahash=vy "$@" 2>&1 | sed -nE 's/^fmahash triggered (.*) [01]+$/\1/p' | sort -u; }

canary=$(mktemp -d)
trap 'rm -r "$canary"' EXIT
echo 'package p; func F(x, y, z float64) float64 { return x*y + z }' >"$canary/p.go"
[ -n "$(fused "$canary/p.go")" ] || { echo "this compiler does not report what it fuses" >&2; exit 1; }

# Everything that decides a result.
mapfile -t packages < <(go list -deps ./internal/estimate ./internal/model ./internal/migration | grep '^github.com/nestgrid/')
places=$(fused "${packages[@]}")
if [ -n "$places" ]; then
  printf 'Write the product as float64(x*y), or use math.FMA, at:\n%s\n' "$places" >&2
  exit 1
fi
