PYTHON ?= python3
VENV ?= .venv
BIN := $(abspath $(VENV))/bin
export PATH := $(BIN):$(PATH)

.PHONY: demo test test-slow lint test-vendors test-install bench circuits docs clean

demo: $(VENV)/.has-plot
	mkdir -p build
	$(BIN)/qaa toeplitz -n 5 -y 2 -o build/solver.qasm
	$(BIN)/qaa simulate build/solver.qasm
	$(BIN)/qaa simulate build/solver.qasm --reader qiskit --rows 0
	$(BIN)/qaa resources build/solver.qasm

test: $(VENV)/.has-test
	$(BIN)/pytest -q -n auto --maxprocesses 4 --dist worksteal -m "not slow"

test-slow: $(VENV)/.has-test
	$(BIN)/pytest -q -n auto --maxprocesses 4 --dist worksteal -m slow

lint: $(VENV)/.has-lint $(VENV)/.has-test
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# Both extras are installed in one step, so that pip finds versions that suit both.
test-vendors: $(VENV)/.has-test,vendors
	$(BIN)/pytest -q -n auto --maxprocesses 4 tests/vendors

test-install:
	tests/install/check.sh

bench: $(VENV)/.has-peers build/peers/qrisp/installed build/peers/unitaria/installed
	$(BIN)/python -m benchmarks

# These peers cannot share our environment. Where one cannot be installed, its rows say so.
build/peers/qrisp/installed:
	-$(PYTHON) -m venv $(@D) && $(@D)/bin/python -m pip install --quiet qrisp==0.9.10 && touch $@

# Unitaria asks for Python 3.12 and runs on 3.11. Only its own demand is waived, so what it needs
# is installed first.
build/peers/unitaria/installed:
	-$(PYTHON) -m venv $(@D) && $(@D)/bin/python -m pip install --quiet tequila-basic==1.9.12 \
	  'rich==14.0.*' 'qulacs==0.6.*' 'numpy==2.4.*' 'scipy==1.17.*' 'pygridsynth>=2' && \
	  $(@D)/bin/python -m pip install --quiet --no-deps --ignore-requires-python unitaria==0.3.0 && \
	  touch $@

circuits: $(VENV)/.has-plot
	sh circuits/regenerate.sh

docs: $(VENV)/.has-plot
	$(BIN)/python docs/make_reference.py > docs/reference.md

clean:
	rm -rf $(VENV) build

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.has-%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable ".[$*]"
	touch $@
