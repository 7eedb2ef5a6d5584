# The first of these that is Python 3.11 or later.
PYTHON ?= $(shell for python in python3.11 python3 python; do \
	$$python -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null && echo $$python && break; done)
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check --no-compile --constraint requirements.lock
# Most of what is installed is never imported, so bytecode is written on first use instead.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: run test install lint lock

# For example: make run ARGS="--port 8080"
run: .venv/.server
	exec $(BIN)/ccttp serve --demo examples/example.ttp $(ARGS)

test: install
	$(BIN)/python -m pytest $(ARGS)

install: .venv/.installed

lint: .venv/.linters
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache
	$(BIN)/hadolint Dockerfile
	$(BIN)/check-jsonschema --builtin-schema vendor.compose-spec docker-compose.yml

# Needs uv. Keeps the locked versions where it can; ARGS=--upgrade moves them on.
lock:
	uv pip compile pyproject.toml --quiet --all-extras --universal --python-version 3.11 \
		--no-annotate --custom-compile-command "make lock" --output-file requirements.lock $(ARGS)

$(BIN)/pip:
	@test -n "$(PYTHON)" || { echo "ccttp needs Python 3.11 or later: make PYTHON=/path/to/python"; exit 1; }
	$(PYTHON) -m venv .venv

.venv/.server: pyproject.toml requirements.lock | $(BIN)/pip
	$(INSTALL) --editable '.[server]'
	@touch $@

.venv/.installed: .venv/.server
	$(INSTALL) --editable '.[plot,test]'
	@touch $@

.venv/.linters: .venv/.installed
	$(INSTALL) --editable '.[lint]'
	@touch $@
