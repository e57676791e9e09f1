.PHONY: coverage

# Everything in the page after this line is the study's output.
COVERAGE_MARK := <!-- make coverage writes the rest -->

coverage: ## Measure how often the 95% intervals hold, into docs/error-bars.md (half an hour)
	tables=$$(go run ./tools/coverage) && \
	prose=$$(sed '/^$(COVERAGE_MARK)$$/q' docs/error-bars.md) && \
	printf '%s\n%s\n' "$$prose" "$$tables" > docs/error-bars.md
