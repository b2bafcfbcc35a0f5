PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
QUICK := out/quick
TYPED := build/typed

.PHONY: run test lint install clean

run: install
	$(BIN)/weightfn generate --quick --out $(QUICK)
	$(BIN)/weightfn sif surface --a 2 --c 5 --thickness 10 --stress "200*(1 - x/5)" --phi 2.5 45 90 --data $(QUICK)
	$(BIN)/python examples/each_paper.py $(QUICK)

test: install
	$(BIN)/pytest -q -n 2 --dist worksteal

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
