PYTHON ?= python3
VENV ?= .venv
BIN = $(VENV)/bin
SUDO = $(if $(filter 0,$(shell id -u)),,sudo)

.PHONY: demo serve test test-programs test-thorough lint install openapi constraints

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

# The programs that tests start, from Debian's packages unless they are there already.
test-programs:
	@missing=; \
	which chromium chromium-browser google-chrome | grep -q . || missing="chromium fonts-liberation"; \
	{ which initdb; ls /usr/lib/postgresql/*/bin/initdb; } 2>/dev/null | grep -q . || missing="$$missing postgresql"; \
	which redis-server valkey-server | grep -q . || missing="$$missing redis-server"; \
	[ -z "$$missing" ] || { $(SUDO) apt-get update -qq && \
		$(SUDO) env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends $$missing; }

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
