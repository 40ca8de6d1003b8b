#!/usr/bin/env bash
# Gets nestgrid in each way that a user can, and runs a model outside the checkout:
# from this machine's archive in dist/, by go install, and as a package of another module.
#
#   check-dist.sh VERSION
set -euo pipefail
shopt -s inherit_errexit
[ $# -eq 1 ] || { echo "usage: $0 VERSION" >&2; exit 2; }
version=$1
module=github.com/nestgrid/nestgrid
root=$(cd "$(dirname "$0")/.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
unset "${!NESTGRID_@}"
small=(run.method=nested run.outer=4000 run.inner=20 run.base_paths=1000)

# quietly COMMAND...: shows the output only of one that fails.
quietly() { "$@" >"$scratch/log" 2>&1 || fail "$* failed: $(cat "$scratch/log")"; }

fail() { echo "$*" >&2; exit 1; }

# try PROGRAM VERSION: prints the digest of a new model's run.
try() {
  cd "$(mktemp -d -p "$scratch")"
  [[ $("$1" version) == "nestgrid $2,"* ]] || fail "$1 is not $2: $("$1" version)"
  "$1" init company >/dev/null
  "$1" run company "${small[@]/#/--set=}" --json 2>"$scratch/log" | sed -nE 's/.*"digest": "([0-9a-f]{64})".*/\1/p' | grep . ||
    fail "$1 gave no digest: $(cat "$scratch/log")"
}

cd "$root"
if go mod edit -json | grep -q '"Replace": \['; then fail "go.mod has a replace, which go install refuses"; fi

cd "$root/dist"
sha256sum --check --ignore-missing checksums.txt
for archive in nestgrid-*; do
  grep -qF "  $archive" checksums.txt || fail "$archive has no checksum"
  case $archive in
    *.zip) unzip -q "$archive" -d "$scratch"; folder=${archive%.zip} program=nestgrid.exe ;;
    *) tar -xzf "$archive" -C "$scratch"; folder=${archive%.tar.gz} program=nestgrid ;;
  esac
  folder=$scratch/$folder
  cmp "$root/README.md" "$folder/README.md"
  diff -r "$root/docs" "$folder/docs"
  IFS=- read -r system arch <<<"${folder##*/nestgrid-"$version"-}"
  settings=$(go version -m "$folder/$program")
  for setting in "GOOS=$system" "GOARCH=$arch" CGO_ENABLED=0 -trimpath=true; do
    [[ $settings == *"$setting"* ]] || fail "$archive was not built with $setting"
  done
done
want=$(try "$scratch/nestgrid-$version-$(go env GOHOSTOS)-$(go env GOHOSTARCH)/nestgrid" "$version")
echo "The unpacked program runs: $want"

# agrees WHAT DIGEST
agrees() {
  [ "$2" = "$want" ] || fail "$1 gives the digest '$2', and the archive $want"
  echo "$1 gives the same digest."
}

# The working tree is published as a tag of a local repository, which stands in for the module's URL.
tag=v0.0.1
export GIT_CONFIG_GLOBAL=$scratch/gitconfig GIT_CONFIG_NOSYSTEM=1 GIT_ALLOW_PROTOCOL=file
git config --global user.name check
git config --global user.email check@example.com
git config --global "url.file://$scratch/origin.insteadOf" "https://$module"
git init -q --bare -b main "$scratch/origin"
publish() { git -C "$root" --git-dir="$scratch/origin" --work-tree="$root" "$@"; }
publish add -A
publish commit -q -m "$tag"
publish tag "$tag"

# That tag must stay out of the real module cache, which serves the dependencies to a new one.
# With -trimpath, what was compiled for the archive is used again.
go -C "$root" mod download
downloads=$(go env GOMODCACHE)/cache/download
export GOPROXY=file://$downloads GOMODCACHE=$scratch/modules GOPRIVATE=${module%/*} GOSUMDB=off
export GOFLAGS="-trimpath -modcacherw -buildvcs=false" GOBIN=$scratch/bin CGO_ENABLED=0

quietly go -C "$root" install ./cmd/nestgrid
agrees "go install in the checkout" "$(try "$GOBIN/nestgrid" devel)"

cd "$scratch"
quietly go install "$module/cmd/nestgrid@$tag"
agrees "go install from git" "$(try "$GOBIN/nestgrid" "$tag")"

mkdir "$scratch/importer"
cd "$scratch/importer"
"$GOBIN/nestgrid" init company >/dev/null
cat >main.go <<EOF
package main

import (
	"context"
	"fmt"
	"log"
	"os"

	"$module/pkg/nestgrid"
)

func main() {
	model, err := nestgrid.Load("company", os.Args[1:]...)
	if err != nil {
		log.Fatal(err)
	}
	result, err := model.Run(context.Background(), nestgrid.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Digest)
}
EOF
quietly go mod init example.com/importer
quietly go get "$module/pkg/nestgrid@$tag"
agrees "Another module" "$(go run . "${small[@]}")"
