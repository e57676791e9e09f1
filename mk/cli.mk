.PHONY: bench-batch fuzz-files

FUZZTIME ?= 20s

bench-batch: ## Measure the memory of long books, and the time that a book's buckets add
	go test ./cmd/asianmc -run '^$$' -bench Batch -benchtime 1x

fuzz-files: ## Fuzz the readers of tables, workbooks, books and shards (FUZZTIME=20s each)
	@set -e; for package in ./internal/files/sheet ./internal/files/workbook ./internal/files/batch ./internal/files/shard; do \
		for target in $$(go test $$package -list '^Fuzz' | grep '^Fuzz'); do \
			go test $$package -run '^$$' -fuzz "^$$target$$" -fuzztime $(FUZZTIME) -fuzzminimizetime 20x; \
		done; \
	done
