# Each target sets up what it needs in .venv. PYTHON picks the interpreter: 3.11 to 3.13.
PYTHON ?= python3
VENV ?= .venv
BIN = $(VENV)/bin

.PHONY: demo test lint

demo: $(VENV)/installed
	mkdir -p out
	$(BIN)/rcpspmr solve experiments/instances/clinic-dated.csv --plot out/clinic.png \
		--output out/clinic.xlsx --output out/clinic.html
	@echo "The chart, the workbook and the page are in out/."

test: $(VENV)/installed-dev
	$(BIN)/python -m pytest --numprocesses auto

lint: $(VENV)/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/installed: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

$(VENV)/installed-dev: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable ".[dev,peers,project-files,tuning]"
	touch $@ $(VENV)/installed
