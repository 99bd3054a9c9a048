PYTHON ?= python3
VENV ?= .venv
BIN = $(VENV)/bin
SUDO = $(if $(filter 0,$(shell id -u)),,sudo)
QUICK_TESTS = --numprocesses 4 --dist loadgroup --no-loadscope-reorder -rfEs -m 'not thorough'

# Four test processes share the cores, so idle BLAS threads would only spin.
test test-lowest test-thorough: export OPENBLAS_NUM_THREADS = 1

.PHONY: demo serve test test-lowest test-programs test-thorough lint install openapi client constraints

demo: $(VENV)/.installed
	$(BIN)/planwell demo

serve: $(VENV)/.installed
	$(BIN)/python page/build.py
	$(BIN)/planwell serve

test: $(VENV)/.installed-dev
	$(BIN)/planwell warm-up
	$(BIN)/pytest $(QUICK_TESTS)

test-thorough: $(VENV)/.installed-dev
	$(BIN)/planwell warm-up
	$(BIN)/pytest --numprocesses 2 --dist loadgroup -m thorough

# The tests on the lowest version that pyproject.toml allows of each dependency. TESTS picks some.
test-lowest:
	mkdir -p build
	sed -nE 's/^ *"([a-z0-9-]+)(\[[a-z]+\])?>=([0-9.]+).*/\1==\3/p' pyproject.toml > build/lowest.txt
	$(PYTHON) -m venv build/lowest
	build/lowest/bin/pip install --quiet --constraint build/lowest.txt --editable '.[dev]'
	$(if $(TESTS),,build/lowest/bin/planwell warm-up)
	build/lowest/bin/pytest $(or $(TESTS),$(QUICK_TESTS))

lint: $(VENV)/.installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/python page/build.py lint

# The programs that tests start, from Debian's packages unless they are there already.
test-programs:
	@missing=; \
	which chromium chromium-browser google-chrome | grep -q . || missing="chromium fonts-liberation"; \
	{ which initdb; ls /usr/lib/postgresql/*/bin/initdb; } 2>/dev/null | grep -q . || missing="$$missing postgresql"; \
	which redis-server valkey-server | grep -q . || missing="$$missing redis-server"; \
	{ which pgbouncer; ls /usr/sbin/pgbouncer; } 2>/dev/null | grep -q . || missing="$$missing pgbouncer"; \
	which openssl | grep -q . || missing="$$missing openssl"; \
	[ -z "$$missing" ] || { $(SUDO) apt-get update -qq && \
		$(SUDO) env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends $$missing; }

install: $(VENV)/.installed-dev

openapi: $(VENV)/.installed-dev
	$(BIN)/python -m tests.api.compatibility

client: $(VENV)/.installed-dev
	$(BIN)/python client/generate.py

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Planwell needs Python 3.11+: try make PYTHON=python3.12")'
	$(PYTHON) -m venv $(VENV)

$(VENV)/.installed: pyproject.toml constraints.txt page/package-lock.json | $(BIN)/pip
	$(BIN)/pip install --quiet --constraint constraints.txt --editable .
	$(BIN)/planwell warm-up
	touch $@

$(VENV)/.installed-dev: pyproject.toml constraints.txt page/package-lock.json | $(BIN)/pip
	$(BIN)/pip install --quiet --constraint constraints.txt --editable '.[dev]'
	$(BIN)/planwell warm-up
	touch $(VENV)/.installed $@

# Run this with the oldest supported Python, whose newest releases also install on the later ones.
constraints:
	$(PYTHON) -m venv --clear build/constraints
	build/constraints/bin/pip install --quiet '.[dev]'
	echo '# Written by `make constraints`.' > constraints.txt
	build/constraints/bin/pip freeze --exclude planwell >> constraints.txt
