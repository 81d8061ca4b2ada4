# The versions in `requires-python`. By default, the first Python on the path that has one.
SUITS := -c 'import sys; sys.exit(not (3, 11) <= sys.version_info < (3, 14))' 2>/dev/null
PYTHON ?= $(shell for name in python3 python3.13 python3.12 python3.11 python; do \
	$$name $(SUITS) && echo $$name && break; done)
CHECK_PYTHON = $(or $(PYTHON),false) $(SUITS) || { \
	echo "tradewake needs Python 3.11, 3.12 or 3.13. Install one, or name it: make PYTHON=/path/to/python3.13" >&2; \
	exit 1; }
STUDY ?= $(or $(TRADEWAKE_STUDY),study)
BIN := .venv/bin
# The folder reaches commands through the environment, so that any name stays a name.
export TRADEWAKE_FOLDER := $(value STUDY)
ifeq ($(origin STUDY),file)
export TRADEWAKE_FOLDER := $(STUDY)
endif
FOLDER := "$$TRADEWAKE_FOLDER"

.PHONY: demo install build estimate report test test-fast test-lowest lint bench lock bundle
.NOTPARALLEL:

demo: build estimate report

install: .venv/installed

.venv/installed: pyproject.toml requirements.lock
	@$(CHECK_PYTHON)
	$(PYTHON) -m venv $$($(BIN)/python $(SUITS) || echo --clear) .venv
	$(BIN)/python -m pip install --quiet --no-compile --constraint requirements.lock --editable .
	$(BIN)/python -m tradewake.warehouse.plan
	@touch $@

.venv/installed-dev: .venv/installed
	$(BIN)/python -m pip install --quiet --no-compile --constraint requirements.lock --editable '.[dev]'
	@touch $@

build: install
	@test -e $(FOLDER)/tradewake.toml || test -e $(FOLDER)/extracts || $(BIN)/tradewake simulate $(FOLDER)
	@$(BIN)/tradewake build $(FOLDER)

estimate report: install
	@test -e $(FOLDER)/warehouse.duckdb || $(MAKE) --no-print-directory build
	@$(BIN)/tradewake $@ $(FOLDER)

# One thread for each process: the matrices are small, and idle threads would spin.
PYTEST := OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 $(BIN)/pytest --numprocesses 2 --dist loadfile --no-loadscope-reorder

test: lint
	$(PYTEST)

test-fast: .venv/installed-dev
	$(PYTEST) --quiet -m "not slow"

# The lower bounds in pyproject.toml, in an environment of their own. The oldest wheels are for Python 3.11.
LOWEST ?= build/lowest
test-lowest:
	@$(CHECK_PYTHON)
	$(PYTHON) -m venv --clear $(LOWEST)
	$(LOWEST)/bin/python -m pip install --quiet uv hypothesis pytest pytest-xdist
	$(LOWEST)/bin/uv pip install --quiet --python $(LOWEST)/bin/python --resolution lowest-direct --editable .
	$(LOWEST)/bin/tradewake demo $(LOWEST)/study --firms 100
	$(LOWEST)/bin/tradewake release $(LOWEST)/study
	$(LOWEST)/bin/pytest --quiet tests/ingest

# mypy cannot follow an editable install, so it checks a copy laid out as the wheel is. It runs beside sqlfluff.
lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	rm -rf build/typed && mkdir -p build/typed && cp -R tradewake build/typed && cp -R ingest analysis build/typed/tradewake
	(cd build/typed && ../../$(BIN)/mypy --config-file ../../pyproject.toml --cache-dir ../../.mypy_cache tradewake) & \
		$(BIN)/sqlfluff lint --processes 2 models dbt_project/tests/identities dbt_project/tests/warnings dbt_project/examples; \
		style=$$?; wait $$! && exit $$style

# For a shorter run, or for queries on a built study: make bench BENCH="--rows 5000000 --national my-study"
bench: install
	$(BIN)/python -m benchmarks.scale $(BENCH)

lock: install
	$(BIN)/python -m pip install --quiet uv
	$(BIN)/uv pip compile --quiet --universal --python-version 3.11 --all-extras --no-header --no-annotate \
		pyproject.toml --output-file requirements.lock

# For another machine: make bundle PLATFORM=win_amd64 PYTHON_VERSION=3.12
bundle: install
	$(BIN)/python scripts/bundle.py --platform $(PLATFORM) $(if $(PYTHON_VERSION),--python $(PYTHON_VERSION))
