PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check -c constraints.txt

.PHONY: install run test lint benchmark openapi pin

install: .venv/installed

run: .venv/installed
	$(BIN)/freshshelf serve $(ARGS)

test: .venv/installed-dev
	$(BIN)/freshshelf compile
	$(BIN)/python -m pytest --numprocesses auto --dist loadfile $(ARGS)

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

benchmark: .venv/installed-dev
	$(INSTALL) -e '.[benchmarks]'
	$(BIN)/python -m benchmarks.layout.speed $(ARGS)

openapi: .venv/installed
	$(BIN)/python -m app.spec openapi/openapi.json

# Needs uv. Run it after a change to the dependencies in pyproject.toml.
pin:
	uv pip compile pyproject.toml --all-extras --universal --python-version 3.11 \
		--no-header --no-annotate --quiet -o constraints.txt

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(0 if sys.version_info >= (3, 11) else \
		"freshshelf needs Python 3.11 or later. Name one: make PYTHON=python3.12")'
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml constraints.txt | $(BIN)/pip
	@echo "Installing freshshelf into .venv ..."
	$(INSTALL) -e .
	@touch $@

.venv/installed-dev: pyproject.toml constraints.txt | $(BIN)/pip
	@echo "Installing freshshelf and its development tools into .venv ..."
	$(INSTALL) -e '.[dev]'
	@touch .venv/installed $@
