.PHONY: site

site: ## Build dist/site/ and the one-file dist/asianmc.html
	go run ./internal/site/build
