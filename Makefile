# Each target sets up what it needs in .venv, from a bare Python 3.11 or later.
PYTHON ?= python3
MODEL ?= examples/barbershop.py
BENCHMARK ?= table
BIN := .venv/bin
SOURCES := pyproject.toml setup.py $(shell find slxpy layers -type f -not -path '*/__pycache__/*')

.PHONY: run test lint benchmark clean

run: .venv/installed
	$(BIN)/slxpy run $(MODEL)

# First the installed, compiled package, then the checkout's own files, uncompiled.
test: .venv/installed .venv/extra-test
	$(BIN)/slxpy --version
	$(BIN)/pytest -q -n auto -o pythonpath=
	$(BIN)/pytest -q -n auto -m "not either_speed"

lint: .venv/extra-test .venv/extra-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy --strict slxpy layers
	$(BIN)/lint-imports

benchmark: .venv/installed .venv/extra-benchmark
	$(BIN)/python benchmarks/$(BENCHMARK).py

clean:
	rm -rf .venv build dist *.egg-info

$(BIN)/python:
	$(PYTHON) -m venv .venv

# A file that was deleted from the sources must not live on in build/.
.venv/installed: $(SOURCES) | $(BIN)/python
	@echo "Installing slxpy in .venv. Compiling it takes a minute or two."
	rm -rf build/lib*
	$(BIN)/pip install --quiet --disable-pip-version-check .
	touch $@

.venv/extra-%: pyproject.toml | .venv/installed
	$(BIN)/python -c "import tomllib; e = tomllib.load(open('pyproject.toml', 'rb'))['project']['optional-dependencies']; print(*e['$*'], sep='\n')" > $@.txt
	$(BIN)/pip install --quiet --disable-pip-version-check -r $@.txt
	touch $@
