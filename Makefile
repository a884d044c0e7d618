PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
# What checks the console comes from npm; the console itself needs nothing from there.
NODE := build/node_modules
NODE_TOOLS := axe-core@4.14.1 @biomejs/biome@2.6.11
# Without npm, the browser tests are skipped.
FOR_BROWSER := $(if $(shell command -v npm),$(NODE)/installed)

.PHONY: demo test quick lint docs clean

demo: $(VENV)/installed
	$(BIN)/ridgematch compare samples/synthetic/101_1.png samples/synthetic/101_2.png

test: $(VENV)/installed-test $(FOR_BROWSER)
	$(BIN)/ridgematch warm-up
	$(BIN)/pytest --numprocesses auto --maxprocesses 4 --dist loadfile

quick: $(VENV)/installed-test
	$(BIN)/pytest -m "not slow"

# mypy sees the three folders as one package only in a strict editable install, which must be
# made again whenever a file is added; afterwards the ordinary one is put back.
lint: $(VENV)/installed-lint $(NODE)/installed
	$(NODE)/.bin/biome ci --error-on-warnings
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/pip install --quiet --no-deps -e . --config-settings editable_mode=strict
	$(BIN)/mypy -p ridgematch; status=$$?; $(BIN)/pip install --quiet --no-deps -e . && exit $$status

docs: $(VENV)/installed-docs
	$(BIN)/mkdocs build --strict

clean:
	rm -rf $(VENV) build dist *.egg-info

$(NODE)/installed: Makefile
	npm install --silent --no-save --no-package-lock --prefix build $(NODE_TOOLS)
	@touch $@

$(BIN)/pip:
	$(PYTHON) -m venv $(VENV)

$(VENV)/installed: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet -e .
	@touch $@

$(VENV)/installed-%: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet -e '.[$*]'
	@touch $@
