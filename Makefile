PYTHON ?= python3
BIN := .venv/bin
VENV := .venv/.installed
STUBS := .tools/typings/.installed

.PHONY: demo test lint types clean

demo: $(VENV)
	$(BIN)/evenbolt demo

test: lint types
	$(BIN)/pytest -q -n auto

lint: $(VENV)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .

types: $(VENV) $(STUBS)
	$(BIN)/mypy
	$(BIN)/mypy --config-file mypy-firmware.ini

clean:
	rm -rf .venv .tools build dist evenbolt-demo

$(VENV): pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/pip install -q -e ".[sim,dev]"
	touch $@

$(STUBS): | $(VENV)
	$(BIN)/pip install -q --upgrade --target .tools/typings micropython-esp32-stubs==1.29.0.post1
	touch $@
