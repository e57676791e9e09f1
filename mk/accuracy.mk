.PHONY: accuracy accuracy-transform bench-transform quantlib

accuracy: ## Check every reference price and Greek at full accuracy, and thousands of extreme requests
	go test -count=1 -timeout 0 -v -run 'TestReference|TestImplied|TestExtreme|TestGeometric' ./pricing -full

accuracy-transform: ## Hold the transform to its stated errors on 100 generated requests a family (2 minutes)
	go test -count=1 -timeout 0 -v -run TestTransformErrorsHold ./tools/audit -requests 100

PAPERS_CALL := bin/asianmc price --spot 2 --rate 0.05 --sigma 0.5 --strike 2 --maturity 2 --method transform --std-error 1e-11 --json

bench-transform: cli ## Time the transform beside QuantLib's deterministic engines (QUANTLIB=…)
	@scripts/need.sh g++:g++ $(if $(QUANTLIB),,/usr/include/ql:libquantlib0-dev)
	@mkdir -p bin/bench
	$(PEER_CXX) -o bin/bench/quantlib_deterministic bench/peers/quantlib_deterministic.cpp $(QUANTLIB_FLAGS)
	go test -run '^$$' -bench Transform ./pricing
	for m in 12 250; do \
		bin/bench/quantlib_deterministic $$m $$($(PAPERS_CALL) --fixings $$m | sed -n 's/^ *"price": \(.*\),$$/\1/p') || exit; \
	done

quantlib: ## Price the dated examples with QuantLib again, and compare
	@scripts/need.sh /usr/lib/python3/dist-packages/QuantLib:quantlib-python
	rows=$$(/usr/bin/python3 examples/check_quantlib.py) && echo "$$rows" > examples/testdata/quantlib.jsonl
	go test -count=1 -v -run QuantLib ./examples
