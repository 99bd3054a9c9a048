PYTHON ?= python3
VENV ?= .venv
BIN = $(VENV)/bin
SUDO = $(if $(filter 0,$(shell id -u)),,sudo)

.PHONY: browser demo serve test test-thorough lint install openapi constraints

demo: $(VENV)/.installed
	$(BIN)/planwell demo

serve: $(VENV)/.installed
	$(BIN)/planwell serve

test: $(VENV)/.installed-dev
	$(BIN)/planwell warm-up
	$(BIN)/pytest --numprocesses 4 --dist loadgroup -rfEs -m 'not thorough'

test-thorough: $(VENV)/.installed-dev
	$(BIN)/planwell warm-up
	$(BIN)/pytest --numprocesses 2 -m thorough

lint: $(VENV)/.installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# Chromium for the page's tests, from the system's packages unless there is one.
browser:
	@which chromium chromium-browser google-chrome || \
		{ $(SUDO) apt-get update -qq && $(SUDO) apt-get install -y -qq --no-install-recommends chromium fonts-liberation; }

install: $(VENV)/.installed-dev

openapi: $(VENV)/.installed-dev
	$(BIN)/python -m tests.api.compatibility

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Planwell needs Python 3.11+: try make PYTHON=python3.12")'
	$(PYTHON) -m venv $(VENV)

$(VENV)/.installed: pyproject.toml constraints.txt | $(BIN)/pip
	$(BIN)/pip install --quiet --constraint constraints.txt --editable .
	$(BIN)/planwell warm-up
	touch $@

$(VENV)/.installed-dev: pyproject.toml constraints.txt | $(BIN)/pip
	$(BIN)/pip install --quiet --constraint constraints.txt --editable '.[dev]'
	$(BIN)/planwell warm-up
	touch $(VENV)/.installed $@

# Run this with the oldest supported Python, whose newest releases also install on the later ones.
constraints:
	$(PYTHON) -m venv --clear build/constraints
	build/constraints/bin/pip install --quiet '.[dev]'
	echo '# Written by `make constraints`.' > constraints.txt
	build/constraints/bin/pip freeze --exclude planwell >> constraints.txt
