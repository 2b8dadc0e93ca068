# Each target first installs what it needs into $(VENV). It takes only Python 3.11+ and make.
PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

.PHONY: help install reproduce-tables benchmark test lint clean
.NOTPARALLEL:

help:
	@echo 'make install                             the cpdbench command, in $(BIN)'
	@echo 'make reproduce-tables [PAPER=] [JOBS=]   run the papers and compare with their figures'
	@echo 'make benchmark [ONLY=]                   time the kernels beside their peers'
	@echo 'make test [ONLY=] [JOBS=]                run the tests'
	@echo 'make lint                                check style, types and the direction of imports'
	@echo "make clean                               remove the caches, numba's too"

install: $(VENV)/installed-core

reproduce-tables: $(VENV)/installed-core
	$(BIN)/python -m experiments.reproduce $(PAPER) $(if $(JOBS),--jobs $(JOBS))

benchmark: $(VENV)/installed-peers
	$(BIN)/python -m experiments.benchmarks $(ONLY)

test: $(VENV)/installed-test
	$(BIN)/python -m pytest -n $(or $(JOBS),auto) --maxprocesses 4 --dist loadfile -ra $(ONLY)

lint: $(VENV)/installed-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-logo

# Numba keeps its compiled kernels in __pycache__.
clean:
	find cpdbench configs experiments tests -name __pycache__ -prune -exec rm -rf {} +
	rm -rf .import_linter_cache .mypy_cache .pytest_cache .ruff_cache build dist

$(VENV)/installed-peers: EXTRAS = [examples,peers]
$(VENV)/installed-test: EXTRAS = [examples,test]
$(VENV)/installed-lint: EXTRAS = [lint]

$(VENV)/installed-%: pyproject.toml | $(BIN)/pip
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable '.$(EXTRAS)'
	touch $@

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11))' || \
		{ echo 'cpdbench needs Python 3.11 or later; name one with PYTHON=' >&2; exit 1; }
	$(PYTHON) -m venv $(VENV)
