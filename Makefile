PYTHON ?= python3
BIN := .venv/bin
PYTEST := pytest -q -n auto --maxprocesses 4 --dist loadfile
QUICK := $(PYTEST) -m "not slow"

.PHONY: demo test lint bench constraints windows test-wine test-lowest

demo: .venv/.run
	$(BIN)/gearqc demo

# `make test ALL=1` runs the slow tests too. Each core has a worker, so more BLAS threads would only spin.
test: .venv/.dev
	OPENBLAS_NUM_THREADS=1 $(BIN)/$(if $(ALL),$(PYTEST),$(QUICK)) $(ARGS)

lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/mypy --platform win32 --cache-dir .mypy_cache/windows
	$(BIN)/lint-imports

bench: .venv/.dev
	$(BIN)/python -m tests.benchmarks

# Pins the newest versions that fit pyproject.toml, for every system and Python. Run .ci/run before you commit them.
constraints: .venv/.dev
	$(BIN)/uv pip compile --quiet --upgrade --universal --python-version 3.11 --extra dev --no-header --no-annotate \
		pyproject.toml -o constraints.txt

# The installer, in dist/. It needs micromamba and NSIS.
windows: .venv/.dev
	$(BIN)/python -m windows.build

# The quick tests with Python for Windows, then the installer, both under Wine.
test-wine: windows
	$(BIN)/python -m windows.runtime build/wine-python
	OPENBLAS_NUM_THREADS=1 .ci/wine wine build/wine-python/python.exe -m $(QUICK)
	.ci/wine $(BIN)/python -m tests.windows.installed

# The quick tests with the lowest versions that pyproject.toml allows.
test-lowest: .venv/.dev
	$(BIN)/uv venv --quiet --clear --python $(BIN)/python build/lowest
	$(BIN)/python -m tests.lowest > build/lowest.txt
	$(BIN)/uv pip install --quiet --python build/lowest -c build/lowest.txt -e ".[dev]"
	OPENBLAS_NUM_THREADS=1 build/lowest/bin/python -m $(QUICK)

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/.run: pyproject.toml constraints.txt | $(BIN)/python
	$(BIN)/python -m pip install --quiet -c constraints.txt -e .
	touch $@

.venv/.dev: pyproject.toml constraints.txt | $(BIN)/python
	$(BIN)/python -m pip install --quiet -c constraints.txt -e ".[dev]"
	touch $@ .venv/.run
