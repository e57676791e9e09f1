.PHONY: accuracy quantlib

accuracy: ## Check every reference price and Greek at full accuracy, and thousands of extreme requests
	go test -count=1 -timeout 0 -v -run 'TestReference|TestImplied|TestExtreme' ./pricing -full

quantlib: ## Price the dated examples with QuantLib again, and compare
	@scripts/need.sh /usr/lib/python3/dist-packages/QuantLib:quantlib-python
	rows=$$(/usr/bin/python3 examples/check_quantlib.py) && echo "$$rows" > examples/testdata/quantlib.jsonl
	go test -count=1 -v -run QuantLib ./examples
