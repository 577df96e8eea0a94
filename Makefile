PYTHON ?= python3
VENV ?= .venv
BIN := $(abspath $(VENV))/bin
TREE := build/package
PUBLIC_MODULES := $(shell sed -n 's/^from \.\([a-z0-9_.][a-z0-9_.]*\) import.*/\1/p' pvbench/__init__.pyi | tr . / | sed 's/$$/.py/')
PIP_INSTALL := "$(BIN)/python" -m pip install --quiet --constraint constraints.txt --editable
PYTEST := OPENBLAS_NUM_THREADS=1 "$(BIN)/pytest" --numprocesses auto --maxprocesses 4 --dist worksteal -rfEs

.PHONY: demo digits docs install lint package ranking-results test test-all test-slow

demo: $(VENV)/product-installed
	@mkdir -p demo
	cd demo && "$(BIN)/pvbench" run -m algorithm=de,pso,lshade dataset=rtc_france,pwp201 study=demo
	cd demo && "$(BIN)/pvbench" report demo --out report

digits: install
	"$(BIN)/python" tests/digits.py

ranking-results: install
	"$(BIN)/python" -m pvbench.ranking.regenerate build/ranking-results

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
	@cd $(TREE)/pvbench && "$(BIN)/ruff" check --select D417 adapters/*.py $(sort $(PUBLIC_MODULES))
	cd $(TREE) && "$(BIN)/mypy" pvbench
	cd $(TREE) && "$(BIN)/lint-imports" --no-cache

docs: install package
	"$(BIN)/python" scripts/site_pages.py
	"$(BIN)/zensical" build --clean --strict

# The package as it ships. In the checkout, tools cannot follow an import into experiments/ or reports/.
package:
	@rm -rf $(TREE)/pvbench && mkdir -p $(TREE)
	@cp -Rp pvbench pyproject.toml $(TREE) && cp -Rp experiments reports $(TREE)/pvbench
