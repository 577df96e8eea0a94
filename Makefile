PYTHON ?= python3
VENV ?= .venv
BIN := $(abspath $(VENV))/bin
TREE := build/package

.PHONY: demo docs field install lint package test

demo: install
	@mkdir -p demo
	cd demo && "$(BIN)/pvbench" run -m algorithm=de,pso,lshade dataset=rtc_france,pwp201 study=demo
	cd demo && "$(BIN)/pvbench" report demo --out report

field: install
	"$(BIN)/python" -m pvbench.ranking.regenerate

install: $(VENV)/installed

$(VENV)/installed: pyproject.toml constraints.txt
	$(PYTHON) -m venv $(VENV)
	"$(BIN)/python" -m pip install --quiet --constraint constraints.txt --editable '.[dev]'
	@touch $@

test: install
	OPENBLAS_NUM_THREADS=1 "$(BIN)/pytest" --numprocesses auto --maxprocesses 4 --dist worksteal -rfEs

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
