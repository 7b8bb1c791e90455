PYTHON ?= python3
BIN := .venv/bin
IN_PARALLEL := --numprocesses auto --maxprocesses 4 --dist worksteal

.PHONY: demo test test-postgres lint release-check

demo: .venv/requirements.txt
	GASWORKS_HOME=.demo GASWORKS_HOSTS= DATABASE_URL= REDIS_URL= EMAIL_URL= $(BIN)/python manage.py demo $(ARGS)

test: .venv/requirements-dev.txt
	$(BIN)/pytest $(IN_PARALLEL) $(ARGS)

test-postgres: .venv/requirements-dev.txt
	$(BIN)/python -m tests.servers $(BIN)/pytest $(IN_PARALLEL) -m database $(ARGS)

lint: .venv/requirements-dev.txt
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	DJANGO_SETTINGS_MODULE=tests.settings $(BIN)/python -m django makemigrations --check --dry-run

release-check:
	$(PYTHON) tests/packaging/release_check.py $(ARGS)

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Gasworks needs Python 3.11 or later: try make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv

# The copy records what was last installed.
.venv/requirements.txt .venv/requirements-dev.txt: .venv/%: % | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --requirement $<
	cp $< $@
