PYTHON ?= python3
BIN := .venv/bin
INSTALL ?= $(BIN)/pip install
TEST_PROCESSES ?= auto

.PHONY: demo test mutants lint docs pins tools

demo: .venv/.runtime
	$(BIN)/shearscreen demo --out out

test: .venv/.development
	$(BIN)/pytest -q -n $(TEST_PROCESSES) --maxprocesses 4 --dist loadgroup --no-loadscope-reorder

# Changes each constant of the checks and the code provisions by 20%, and expects a test to fail.
mutants: .venv/.development
	$(BIN)/python tests/support/mutate_constants.py

lint: .venv/.development
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# Rewrites the drawings, and the tables in docs/ that follow from the code.
docs: .venv/.runtime
	$(BIN)/python docs/refresh.py
	$(BIN)/python docs/drawings/draw.py

# Helm, promtool, the validators and a local S3 server. Without them, the tests that use them skip.
tools:
	PYTHON=$(PYTHON) .ci/tools

# Needs uv. Its output names no package index, so it can be committed.
pins:
	uv pip compile --universal --python-version 3.11 --extra dev --extra s3 --no-header --no-annotate --quiet pyproject.toml -o constraints.txt

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit("Python 3.11 or later is needed: run make PYTHON=python3.11" if sys.version_info < (3, 11) else 0)'
	$(PYTHON) -m venv .venv

.venv/.runtime: pyproject.toml constraints.txt | $(BIN)/pip
	$(INSTALL) --quiet -c constraints.txt -e .
	@touch $@

.venv/.development: pyproject.toml constraints.txt | $(BIN)/pip
	$(INSTALL) --quiet -c constraints.txt -e '.[dev]'
	@touch $@ .venv/.runtime
