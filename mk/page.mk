.PHONY: generate lint-generated walk

TEST_TOOLS += WebKitWebDriver:webkit2gtk-driver xvfb-run:xvfb xauth:xauth pdftotext:poppler-utils

WALK_STEPS ?= 5000
WALK_SEED ?= 1

walk: test-tools site ## Use the page at random in Chromium, with real keys and mouse (WALK_STEPS=5000, WALK_SEED=1)
	go test -tags e2e -count=1 -timeout 0 -v -run RandomWalk ./e2e -steps $(WALK_STEPS) -seed $(WALK_SEED)

# The generated file is committed, so that the go command alone can build a fresh clone.
COMPONENTS := ui/internal/view/0_components_gen.go

generate: ## Turn the .vugu components into Go, after editing one
	go generate ./ui/...

lint: lint-generated

lint-generated:
	@before=$$(cksum < $(COMPONENTS)) && go generate ./ui/... && test "$$before" = "$$(cksum < $(COMPONENTS))" || \
	{ echo "$(COMPONENTS) was behind its .vugu files; commit it as it is now"; exit 1; }
