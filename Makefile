PYTHON ?= python3
VENV := .venv
BIN := $(VENV)/bin
PYTEST := $(BIN)/pytest -q --numprocesses auto
export PYO3_PYTHON := $(abspath $(BIN)/python)

.PHONY: test quick lint linters build bench wheel

test: lint
	cargo test --locked -p cavityfield-core
	$(PYTEST)

# It uses the extension as it was last built.
quick: linters
	$(PYTEST) --quick

lint: build
	$(MAKE) --no-print-directory linters
	$(BIN)/python -m mypy.stubtest cavityfield

linters:
	cargo fmt --all --check
	cargo clippy --locked --all-targets -- -D warnings
	$(BIN)/ruff format --check
	$(BIN)/ruff check
	$(BIN)/mypy

build: $(VENV)/ready
	env -u CONDA_PREFIX VIRTUAL_ENV=$(abspath $(VENV)) $(BIN)/maturin develop --release

bench: build
	$(BIN)/python -m pip install -q --group bench
	$(BIN)/python benchmarks/run.py

wheel: $(VENV)/ready
	$(BIN)/maturin build --release --sdist --out dist

$(VENV)/ready: pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install -q "pip>=25.1"
	$(BIN)/python -m pip install -q --group dev
	touch $@
