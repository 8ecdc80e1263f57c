# Each target sets up what it needs. .venv runs the source as it stands, uncompiled.
PYTHON ?= python3
BIN := .venv/bin
COMPILED := build/compiled/bin

.PHONY: example test lint compiled benchmarks

example: .venv/.base
	$(BIN)/pepperdb enumerate examples/catalyst.pil --rates badelt2020 --for 2h

test: .venv/.dev
	$(BIN)/pytest -q -n auto

lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy --strict pepperdb cli migrations
	$(BIN)/lint-imports --no-cache

# A wheel, built from the sdist, in an environment of its own.
compiled: .venv/.dev
	rm -rf build/dist build/compiled
	$(BIN)/python -m build --outdir build/dist . > /dev/null
	$(PYTHON) -m venv build/compiled
	$(COMPILED)/pip install -q "$$(echo build/dist/*.whl)[dev]"

benchmarks: compiled
	$(COMPILED)/python benchmarks/run.py $(ONLY)

.venv/.base: pyproject.toml setup.py
	$(PYTHON) -m venv .venv
	PEPPERDB_COMPILE=0 $(BIN)/pip install -q -e .
	touch $@

.venv/.dev: .venv/.base
	PEPPERDB_COMPILE=0 $(BIN)/pip install -q -e '.[dev]'
	touch $@
