PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test lint bench constraints windows-wheels

demo: .venv/.run
	$(BIN)/gearqc demo

# `make test ALL=1` runs the slow tests too. Each core has a worker, so more BLAS threads would only spin.
test: .venv/.dev
	OPENBLAS_NUM_THREADS=1 $(BIN)/pytest -q -n auto --maxprocesses 4 --dist loadfile $(if $(ALL),,-m "not slow") $(ARGS)

lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: .venv/.dev
	$(BIN)/python -m tests.benchmarks

# Pins the newest versions that fit pyproject.toml. Run .ci/run before you commit them.
constraints:
	rm -rf .venv
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet -e ".[dev]"
	$(BIN)/python -m pip freeze --exclude-editable > constraints.txt

# A floor PC has no compiler.
windows-wheels: .venv/.dev
	$(BIN)/python -m pip install --quiet --dry-run --ignore-installed --target .venv/unused -c constraints.txt \
		--platform win_amd64 --only-binary :all: ".[postgres]" colorama

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/.run: pyproject.toml constraints.txt | $(BIN)/python
	$(BIN)/python -m pip install --quiet -c constraints.txt -e .
	touch $@

.venv/.dev: pyproject.toml constraints.txt | $(BIN)/python
	$(BIN)/python -m pip install --quiet -c constraints.txt -e ".[dev]"
	touch $@ .venv/.run
