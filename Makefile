PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test lint bench docs pictures

demo: .venv/installed-test
	$(BIN)/centrode build samples/comb.toml

test: .venv/installed-test
	$(BIN)/pytest -n auto --maxprocesses 4 --dist worksteal

lint: .venv/installed-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

bench: .venv/installed-bench
	$(BIN)/python benchmarks/speed.py
	$(BIN)/python benchmarks/drawings.py
	$(BIN)/python benchmarks/random_curves.py

docs: .venv/installed-test
	$(BIN)/python docs/generate.py

pictures: .venv/installed-readers
	$(BIN)/python docs/pictures.py

$(BIN)/python:
	$(PYTHON) -m venv .venv

# One stamp for each extra of pyproject.toml.
.venv/installed-%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check -e ".[$*]"
	@touch $@
