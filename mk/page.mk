.PHONY: generate lint-generated

# The generated file is committed, so that the go command alone can build a fresh clone.
COMPONENTS := ui/internal/view/0_components_gen.go

generate: ## Turn the .vugu components into Go, after editing one
	go generate ./ui/...

lint: lint-generated

lint-generated:
	@before=$$(cksum < $(COMPONENTS)) && go generate ./ui/... && test "$$before" = "$$(cksum < $(COMPONENTS))" || \
	{ echo "$(COMPONENTS) was behind its .vugu files; commit it as it is now"; exit 1; }
