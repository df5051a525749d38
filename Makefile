# Each target makes .venv if it is missing. PORT and ESCORTOPS_DATA_DIR pass through.
PYTHON ?= python3
BIN := .venv/bin
# Tests start many processes, and each would compile the whole project again.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: demo serve test quick lint pins

demo: .venv/installed
	$(BIN)/python manage.py demo

serve: .venv/installed
	$(BIN)/python manage.py serve

test: .venv/installed-dev
	$(BIN)/python -m pytest --numprocesses auto --maxprocesses 4 --dist loadfile

# Leaves out the browser, the real servers, the random days and whatever is marked slow.
quick: .venv/installed-dev
	$(BIN)/python -m pytest --numprocesses auto --maxprocesses 4 --dist worksteal -m "not slow" \
		--ignore tests/browser --ignore tests/faults --ignore tests/dispatch/bad_day

lint: .venv/installed-dev node_modules/installed
	npm run --silent lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/python manage.py makemigrations --check --dry-run --settings tests.settings

# Run after changing the dependencies in pyproject.toml.
pins: .venv/installed-dev
	$(BIN)/uv pip compile $(PIN) pyproject.toml -o requirements.txt
	$(BIN)/uv pip compile $(PIN) pyproject.toml --extra dev -c requirements.txt -o requirements-dev.txt
PIN := --quiet --universal --python-version 3.11 --no-annotate --custom-compile-command "make pins"

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.version_info < (3, 11) and sys.exit("EscortOps needs Python 3.11 or later: try make PYTHON=python3.12")'
	$(PYTHON) -m venv .venv

.venv/installed: requirements.txt | $(BIN)/python
	$(BIN)/python -m pip install --disable-pip-version-check --quiet -r $<
	@touch $@

.venv/installed-dev: requirements-dev.txt | $(BIN)/python
	$(BIN)/python -m pip install --disable-pip-version-check --quiet -r $<
	@touch $@ .venv/installed

# Only `make lint` needs Node.
node_modules/installed: package-lock.json
	@command -v npm >/dev/null || { echo "make lint needs Node 18 or later, with npm" >&2; exit 1; }
	npm ci --no-audit --no-fund --loglevel=error
	@touch $@
