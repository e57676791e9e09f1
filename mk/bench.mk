.PHONY: bench bench-docs bench-kernels

# PYTHON needs NumPy and QuantLib. Debian's gets them installed; name another to race its versions.
DEBIAN_PYTHON := /usr/bin/python3
PYTHON ?= $(DEBIAN_PYTHON)
BENCH_TOOLS = g++:g++ chromium:chromium /usr/bin/time:time $(if $(filter $(DEBIAN_PYTHON),$(PYTHON)),\
	/usr/lib/python3/dist-packages/numpy:python3-numpy /usr/lib/python3/dist-packages/QuantLib:quantlib-python)

bench: cli ## Race C++, NumPy and QuantLib (ONLY=targets,models,auto,setup REPEATS=3 PYTHON=…)
	@scripts/need.sh $(BENCH_TOOLS)
	@mkdir -p bin/bench
	g++ -O3 -march=native -o bin/bench/rmlmc bench/peers/rmlmc.cpp
	$(PLAIN_GO) build -o bin/bench/portable ./cmd/asianmc
	go run ./bench -python '$(PYTHON)' $(if $(ONLY),-only $(ONLY)) $(if $(REPEATS),-repeats $(REPEATS)) $(BENCH_FLAGS)

bench-docs: BENCH_FLAGS = -update docs/performance.md
bench-docs: bench ## The same, and write the tables into docs/performance.md

bench-kernels: ## Time each kernel, natively and as WebAssembly under Node
	go test -run '^$$' -bench . -benchtime 200x ./internal/vec
	$(WASM_TEST) -run '^$$' -bench . -benchtime 200x ./internal/vec
