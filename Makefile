# Each target sets up what it needs in .venv. Without make, see docs/install.md.

PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test lint

demo: .venv/.fast
	mkdir -p demo
	$(BIN)/patchscape make examples/use_case_1.json -o demo/use_case_1.tif -o demo/use_case_1.png

test: lint
	$(BIN)/pytest -n auto --maxprocesses 4

lint: .venv/.dev
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy

.PRECIOUS: .venv/.%
.venv/.%: pyproject.toml
	test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable ".[$*]"
	touch $@
