PYTHON ?= python3
BIN := .venv/bin
READY := .venv/.installed

.PHONY: demo test lint long fe bench system-packages clean

demo: $(READY)
	$(BIN)/mudline run src/mudline/examples/busan-pond.toml --out out/demo

test: lint system-packages
	$(BIN)/mudline verify > /dev/null
	$(BIN)/pytest -n 2 --dist loadfile

lint: $(READY)-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

long: $(READY)-dev
	$(BIN)/pytest -n 2 -m long

fe: $(READY)-dev system-packages
	$(BIN)/pytest -m fe

bench: $(READY)-dev system-packages
	$(BIN)/pip install --quiet --editable ".[bench]"
	@status=0; for script in benchmarks/bench_*.py; do $(BIN)/python $$script || status=1; done; exit $$status

system-packages:
	@sh .ci/system-packages

$(READY): pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --editable .
	touch $@

$(READY)-dev: $(READY)
	$(BIN)/pip install --quiet --editable ".[dev]"
	touch $@

clean:
	rm -rf .venv build dist out
