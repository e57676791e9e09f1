.PHONY: accuracy

accuracy: ## Check every reference price and Greek at full accuracy, and many random requests
	go test -count=1 -timeout 0 -v -run 'Reference|Extreme' ./pricing -full
