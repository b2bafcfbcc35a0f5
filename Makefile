PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
QUICK := out/quick
TYPED := build/typed
LOWEST := build/lowest
# One study of each sort. `weightfn generate --quick` alone runs them all.
STUDIES := kou2020 li2022 ma1999 xu2023 surface graded corner plane hole_corner hole_loads cylinder_axial_inner embedded

.PHONY: run test test-lowest lint install clean

run: install
	$(BIN)/weightfn generate $(STUDIES) --quick --out $(QUICK)
	$(BIN)/weightfn sif surface --a 2 --c 5 --thickness 10 --stress "200*(1 - x/5)" --phi 2.5 45 90 --data $(QUICK)
	$(BIN)/python examples/each_paper.py $(QUICK)

test: install
	$(BIN)/pytest -q -n 2 --dist worksteal

# Each package at the least version that pyproject.toml allows.
test-lowest: install
	$(PYTHON) -m venv $(LOWEST)
	grep -o '"[a-z][a-z-]*>=[0-9.]*' pyproject.toml | sed 's/"//; s/>=/==/' > $(LOWEST)/versions.txt
	$(LOWEST)/bin/pip install --quiet -c $(LOWEST)/versions.txt --editable '.[generate,cluster,dev]'
	$(LOWEST)/bin/pytest -q -n 2 --dist worksteal

# mypy cannot follow setuptools' package-dir mapping, so it reads a copy laid out as installed.
lint: install
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	rm -rf $(TYPED) && mkdir -p $(TYPED) && cp -R evaluator $(TYPED)/weightfn
	cp -R meshing solving fitting pipeline reporting cli $(TYPED)/weightfn/
	mkdir $(TYPED)/weightfn/data && cp data/__init__.py $(TYPED)/weightfn/data/
	cd $(TYPED) && $(abspath $(BIN))/mypy --config-file $(CURDIR)/pyproject.toml --cache-dir $(CURDIR)/.mypy_cache -p weightfn

install: $(VENV)/.installed

$(VENV)/.installed: pyproject.toml
	sh .ci/setup "$(PYTHON)" "$(VENV)"
	touch $@

clean:
	rm -rf $(VENV) build dist *.egg-info
