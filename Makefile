PYTHON ?= python3
BOARD ?= esp32-s3
# One more than the cores, since many tests wait for a port or a browser.
WORKERS ?= $(shell $(PYTHON) -c 'import os; print(os.cpu_count() + 1)')
BIN := .venv/bin
VENV := .venv/.installed
STUBS := .tools/typings/.installed

.PHONY: demo test lint types interpreters accuracy bench soak mishaps flash clean

demo: $(VENV)
	@test -x $(BIN)/micropython || $(BIN)/python -m tools.micropython32
	$(BIN)/evenbolt demo

test: lint types interpreters
	$(BIN)/pytest -q -n $(WORKERS) --dist worksteal

lint: $(VENV)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .

types: $(VENV) $(STUBS)
	$(BIN)/mypy
	$(BIN)/mypy --config-file mypy-firmware.ini

interpreters: $(VENV)
	$(BIN)/python -m tools.micropython32

accuracy bench soak mishaps: interpreters
	$(BIN)/python -m tools.$@ $(ARGS)

flash: $(VENV)
	$(BIN)/evenbolt flash --board $(BOARD) $(ARGS)

clean:
	rm -rf .venv .tools build dist evenbolt-demo

$(VENV): pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/pip install -q -e ".[sim,dev]"
	touch $@

$(STUBS): | $(VENV)
	$(BIN)/pip install -q --upgrade --target .tools/typings micropython-esp32-stubs==1.29.0.post1
	touch $@
