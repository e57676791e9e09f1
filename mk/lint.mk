.PHONY: lint lint-go lint-wasm lint-js

GOLANGCI_VERSION := v2.15.0
# Outside the checkout, so that every clone shares one copy.
GOLANGCI_DIR := $(or $(XDG_CACHE_HOME),$(HOME)/.cache)/asianmc/golangci-lint-$(GOLANGCI_VERSION)
GOLANGCI := "$(GOLANGCI_DIR)/golangci-lint"

# PKG=./core/... narrows the Go linters. Commands and test rigs never run as WebAssembly.
PKG ?= ./...
WASM_PKG = $(if $(filter ./...,$(PKG)),$$(GOOS=js GOARCH=wasm go list -deps -f '{{with .Module}}{{if .Main}}{{$$.Dir}}{{end}}{{end}}' ./wasm/...),$(PKG))

lint: lint-go lint-wasm lint-js ## Run gofmt, golangci-lint (native and js/wasm), eslint and tsc

lint-go: golangci-lint
	@unformatted=$$(git ls-files -co --exclude-standard '*.go' | xargs "$$(go env GOROOT)/bin/gofmt" -l); \
	if [ -n "$$unformatted" ]; then echo "gofmt -w" $$unformatted; exit 1; fi
	$(GOLANGCI) run $(PKG)

lint-wasm: golangci-lint
	GOOS=js GOARCH=wasm $(GOLANGCI) run $(WASM_PKG)

lint-js: $(NPM_PACKAGES)
	$(NPM_BIN)/eslint --max-warnings 0 .
	$(NPM_BIN)/tsc
	$(NPM_BIN)/tsc --project e2e/servers/testdata

# Most of its hundred linters are never run here, so they are compiled without optimisation.
.PHONY: golangci-lint
golangci-lint:
	@test -x $(GOLANGCI) || { echo "Building golangci-lint $(GOLANGCI_VERSION), once" && \
	GOBIN="$(GOLANGCI_DIR)" go install -gcflags='github.com/...=-N -l -dwarf=false' -ldflags='-s -w' \
		github.com/golangci/golangci-lint/v2/cmd/golangci-lint@$(GOLANGCI_VERSION); }
