PYTHON ?= python3
VENV ?= .venv
BIN := $(abspath $(VENV))/bin
TREE := build/package
PIP_INSTALL := "$(BIN)/python" -m pip install --quiet --constraint constraints.txt --editable
PYTEST := OPENBLAS_NUM_THREADS=1 "$(BIN)/pytest" --numprocesses auto --maxprocesses 4 --dist worksteal -rfEs

.PHONY: demo digits docs field install lint package test test-all test-slow

demo: $(VENV)/product-installed
	@mkdir -p demo
	cd demo && "$(BIN)/pvbench" run -m algorithm=de,pso,lshade dataset=rtc_france,pwp201 study=demo
	cd demo && "$(BIN)/pvbench" report demo --out report

digits: install
	"$(BIN)/python" tests/digits.py

field: install
	"$(BIN)/python" -m pvbench.ranking.regenerate build/field

install: $(VENV)/installed

$(VENV)/pyvenv.cfg:
	$(PYTHON) -m venv $(VENV)

$(VENV)/product-installed: pyproject.toml constraints.txt | $(VENV)/pyvenv.cfg
	$(PIP_INSTALL) .
	@touch $@

$(VENV)/installed: pyproject.toml constraints.txt | $(VENV)/pyvenv.cfg
	$(PIP_INSTALL) '.[dev]'
	@touch $(VENV)/product-installed $@

test: install
	$(PYTEST) -m "not slow"

test-slow: install
	$(PYTEST) -m slow

test-all: install
	$(PYTEST)

lint: install package
	"$(BIN)/ruff" check
	"$(BIN)/ruff" format --check
	cd $(TREE) && "$(BIN)/mypy" pvbench
	cd $(TREE) && "$(BIN)/lint-imports" --no-cache

docs: install package
	NO_MKDOCS_2_WARNING=1 "$(BIN)/mkdocs" build --strict

# The package as it ships. In the checkout, tools cannot follow an import into experiments/ or reports/.
package:
	@rm -rf $(TREE)/pvbench && mkdir -p $(TREE)
	@cp -Rp pvbench pyproject.toml $(TREE) && cp -Rp experiments reports $(TREE)/pvbench
