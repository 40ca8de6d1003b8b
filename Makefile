# build and test need only Go. bench needs Python with NumPy and Numba, and lint
# needs pyflakes and mypy as well.
PYTHON ?= /usr/bin/python3
export CGO_ENABLED = 0

GRID = ./coordinator/... ./worker/... ./internal/grid/... ./pkg/... ./internal/cli/...

VERSION ?= $(shell git describe --tags --always --dirty 2>/dev/null || echo devel)
PLATFORMS ?= linux/amd64 linux/arm64 darwin/amd64 darwin/arm64 windows/amd64 windows/arm64

.PHONY: build dist test race test-deploy test-cluster test-bits test-dist chaos lint generate schema check-generated bench bench-grid

build:
	go build -o bin/nestgrid ./cmd/nestgrid

dist:
	rm -f dist/nestgrid-* dist/checksums.txt
	go -C tools run ./dist .. ../dist $(VERSION) $(PLATFORMS)

test:
	go test ./...

# The race detector is the one thing that needs a C compiler.
race:
	CGO_ENABLED=1 go test -race $(GRID)

test-deploy:
	go -C tools/deploycheck test -count=1 ./...

# Needs Docker and Compose.
test-cluster:
	$(PYTHON) scripts/test-cluster

# Needs qemu-user-static, on x86-64 Linux with AVX2.
test-bits:
	$(PYTHON) scripts/same_bits.py

# Needs Linux, git and unzip.
test-dist: dist
	scripts/check-dist.sh $(VERSION)

# Needs nats-server.
chaos: build
	$(PYTHON) scripts/chaos.py bin/nestgrid

lint: bin/golangci-lint
	@unformatted=$$(gofmt -l .); test -z "$$unformatted" || { echo "run gofmt on: $$unformatted"; exit 1; }
	for module in . tools tools/deploycheck; do \
		(cd $$module && go vet ./... && "$(CURDIR)/bin/golangci-lint" run ./...) || exit 1; done
	scripts/check-fusion.sh
	$(PYTHON) -m pyflakes scripts scripts/test-cluster
	$(PYTHON) -m mypy --ignore-missing-imports --disallow-untyped-defs --scripts-are-modules scripts scripts/test-cluster

generate: bin/buf
	PATH="$(CURDIR)/bin:$$PATH" buf generate
	go -C tools run ./vecgen ../internal/vec
	$(MAKE) schema

# The old copy stays if the new one cannot be made.
schema:
	text=$$(go run ./cmd/nestgrid schema) && printf '%s\n' "$$text" > docs/model.schema.json

GENERATED = proto/nestgrid/v1/*.pb.go internal/vec/kernels_* docs/model.schema.json

check-generated:
	@before=$$(cksum $(GENERATED)); $(MAKE) -s generate && test "$$before" = "$$(cksum $(GENERATED))" \
		|| { echo "generated code was out of date: commit what make generate wrote"; exit 1; }
	go mod tidy -diff

bench: build
	$(PYTHON) scripts/bench.py bin/nestgrid
	$(PYTHON) scripts/bench_books.py bin/nestgrid

bench-grid:
	go run ./internal/grid/gridbench

bin/buf: tools/go.mod
	go -C tools build -o ../bin/ tool
	@touch $@

bin/golangci-lint: tools/lint/go.mod
	go -C tools/lint build -o ../../bin/ tool
	@touch $@
