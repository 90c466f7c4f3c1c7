# vpype runs on these versions only.
SUITS := -c 'import sys; sys.exit(not (3, 11) <= sys.version_info[:2] <= (3, 13))'
PYTHON ?= $(shell for name in python3 python3.13 python3.12 python3.11 python; do \
	$$name $(SUITS) 2>/dev/null && echo $$name && break; done)
BIN := .venv/bin
DEMO := woven poster gasket
INSTALLED := .venv/.installed
READY := .venv/.ready
# ESLint, TypeScript and the accessibility checker. Without npm, `make test` skips what needs them.
PAGE_TOOLS := $(if $(shell command -v npm),node_modules/.installed)
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check --editable
PYTEST := $(BIN)/pytest -n auto --dist worksteal

.PHONY: demo test test-exhaustive lint check-install check-lowest reference pictures probes gallery bench

demo: $(INSTALLED)  ## Render a few recipes into out/demo
	$(BIN)/python -m plotkit.sheet.warming
	$(BIN)/plotkit render $(patsubst %,configs/%.yaml,$(DEMO)) -o out/demo/

test: $(READY) $(PAGE_TOOLS)  ## Run every kind of check, on a few cases each
	$(PYTEST) -m "not exhaustive"

test-exhaustive: $(READY) $(PAGE_TOOLS)  ## Run the combinations that `make test` leaves out
	$(PYTEST) -m exhaustive

lint: $(READY) $(PAGE_TOOLS)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	node_modules/.bin/eslint .
	node_modules/.bin/tsc

check-install: $(READY)  ## Install from a wheel and from git, outside the checkout, and try both
	bash .ci/check-install $(abspath $(BIN))/python

check-lowest: $(READY)  ## Run the tests with the lowest version of each dependency
	bash .ci/check-lowest $(abspath $(BIN))/python

reference: $(READY)  ## Rebuild docs/reference.md from the schema
	$(BIN)/python docs/reference.py > docs/reference.md

pictures: $(READY)  ## Rebuild docs/pictures/ from the manual's examples; ONLY picks pages
	PYTHONPATH=tests $(BIN)/python docs/pictures.py $(ONLY)

probes: $(READY)  ## Fit the probes that find sitters again
	$(BIN)/python training/fit_probes.py

gallery: $(INSTALLED)  ## Rebuild gallery/ from configs/
	$(BIN)/python gallery/build.py

bench: $(READY)  ## DATA names a folder with the data; ONLY picks benchmarks
	$(BIN)/python -m benchmarks $(if $(DATA),--data "$(DATA)") $(ONLY)

node_modules/.installed: package.json
	npm install --silent --no-audit --no-fund
	touch $@

$(READY): $(INSTALLED)
	$(INSTALL) '.[dev]'
	touch $@

$(INSTALLED): pyproject.toml
	@if $(or $(PYTHON),false) $(SUITS); then $(or $(PYTHON),false) -m venv .venv; \
	elif command -v uv >/dev/null; then uv venv --quiet --seed --allow-existing --python ">=3.11,<3.14" .venv; \
	else echo "plotkit needs Python 3.11 to 3.13. Install one of those, or uv, and run this again." >&2; \
		exit 1; fi
	$(INSTALL) .
	touch $@
