# `make demo` and `make test` set up everything that they need.
PYTHON ?= python3
BIN := .venv/bin
SOURCES := pyproject.toml meson.build meson.options \
	$(shell find python fortran golden -name __pycache__ -prune -o -print)
FFLAGS := -Wall -Wextra -Werror -fimplicit-none -fsyntax-only
FTNCHEK := ftnchek -f77 -portability -declare -quiet

.PHONY: demo test lint manual benchmark docs dist lowest clean

demo: .venv/installed
	$(BIN)/satenlace legacy --engine fortran

test: lint manual
	@sh .ci/need chromium
	@sh .ci/need calc
	@sh .ci/need git
	$(BIN)/pytest -n auto -q

lint: .venv/test-tools
	@sh .ci/need ftnchek
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	MYPY_NUM_WORKERS=2 $(BIN)/mypy
	$(BIN)/lint-imports
	gfortran $(FFLAGS) fortran/scpc78/*.f fortran/intermod/*.f
	@# ftnchek exits 0 whatever it finds, so look for any line that is not a file's name.
	$(FTNCHEK) fortran/scpc78/*.f > .venv/ftnchek.txt
	$(FTNCHEK) -library fortran/intermod/*.f >> .venv/ftnchek.txt
	! grep -Ev '^(FTNCHEK|File |No main program|$$)' .venv/ftnchek.txt

manual: .venv/test-tools
	$(BIN)/mkdocs build --strict

benchmark: .venv/test-tools
	@sh .ci/need chromium
	$(BIN)/python tests/benchmarks/run.py

docs: .venv/test-tools
	@sh .ci/need chromium
	$(BIN)/python docs/generate.py

dist: .venv/test-tools
	@sh .ci/need git
	rm -rf dist
	sh .ci/dist $(BIN)/python dist

lowest:
	@PYTHON=$(PYTHON) sh .ci/need python
	@PYTHON=$(PYTHON) sh .ci/need compilers
	sh .ci/lowest $(PYTHON) build/lowest

clean:
	rm -rf .venv build dist

$(BIN)/pip:
	@PYTHON=$(PYTHON) sh .ci/need python
	$(PYTHON) -m venv .venv

# Not an editable install: what runs is what a user's wheel holds.
.venv/installed: $(SOURCES) | $(BIN)/pip
	@PYTHON=$(BIN)/python sh .ci/need compilers
	$(BIN)/pip install --quiet --config-settings=setup-args=-Dfortran=enabled .
	@touch $@

.venv/test-tools: pyproject.toml | .venv/installed
	$(BIN)/pip install --quiet --config-settings=setup-args=-Dfortran=enabled '.[test]'
	@touch $@
