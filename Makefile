PYTHON ?= python3
VENV ?= .venv
BIN := $(abspath $(VENV))/bin

.PHONY: demo install test lint

demo: install
	@mkdir -p demo
	cd demo && "$(BIN)/pvbench" run -m algorithm=de,pso,lshade dataset=rtc_france,pwp201 study=demo
	cd demo && "$(BIN)/pvbench" report demo --out report

install: $(VENV)/installed

$(VENV)/installed: pyproject.toml constraints.txt
	$(PYTHON) -m venv $(VENV)
	"$(BIN)/python" -m pip install --quiet --constraint constraints.txt --editable '.[dev]'
	@touch $@

test: install
	"$(BIN)/pytest" --numprocesses auto --maxprocesses 4

lint: install
	"$(BIN)/ruff" check
	"$(BIN)/ruff" format --check
	"$(BIN)/mypy"
	"$(BIN)/lint-imports"
