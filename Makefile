PYTHON ?= python3
PORT ?= 8000
BIN := .venv/bin
PIP := $(BIN)/python -m pip install --quiet --disable-pip-version-check --no-compile
SCENARIOS := tests/practice/test_scenarios.py
ON_A_DATABASE := $(addprefix tests/,site practice operating channels features books)

# The tests start the product many times, and each start would compile it again.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: demo classroom test pytest drills lint bench messages

demo: .venv/installed
	@$(BIN)/ccass demo --port $(PORT)

classroom: .venv/installed
	@$(BIN)/ccass classroom --host 0.0.0.0 --port $(PORT)

test: lint pytest

pytest: .venv/installed-for-tests
	$(BIN)/pytest --numprocesses 2 --ignore $(SCENARIOS)
	$(BIN)/python -m tests.on_postgresql --numprocesses 2 $(SCENARIOS)

drills: .venv/installed-for-tests
	$(BIN)/pytest tests/drills
	$(BIN)/pytest --numprocesses 2 -m slow
	$(BIN)/pytest --numprocesses 2 $(SCENARIOS)
	$(BIN)/python -m tests.on_postgresql --numprocesses 2 $(ON_A_DATABASE)

lint: .venv/installed-for-tests
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-logo

# Stored rows may use messages that the source has dropped. `msgmerge` keeps each as a `#~` entry,
# which `makemessages` does not if it finds a similar new one, and they are compiled with the rest.
CATALOGUE = ccass/site/locale/zh_Hant/LC_MESSAGES/django
messages: .venv/installed
	cp $(CATALOGUE).po $(CATALOGUE).before
	$(BIN)/ccass makemessages --locale zh_Hant --no-obsolete --add-location file --no-wrap \
		--ignore tests --ignore benchmarks --ignore examples
	msgmerge --quiet --no-fuzzy-matching --no-wrap -o $(CATALOGUE).po $(CATALOGUE).before $(CATALOGUE).po
	rm $(CATALOGUE).before
	msgattrib --clear-obsolete $(CATALOGUE).po | msgfmt --check-format -o $(CATALOGUE).mo -

bench: .venv/installed
	$(BIN)/python -m benchmarks

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null || { \
		echo "Python 3.11 or later is needed, and $(PYTHON) is older or missing."; \
		echo "Name another, as in: make demo PYTHON=python3.12"; exit 1; }
	@$(PYTHON) -m venv .venv || { \
		echo "Python's venv module is missing. On Debian: sudo apt-get install python3-venv"; exit 1; }
	@echo "Installing into .venv. The first time takes a minute or two."

.venv/installed: pyproject.toml requirements.txt | $(BIN)/pip
	@$(PIP) --constraint requirements.txt --editable .
	@touch $@

.venv/installed-for-tests: pyproject.toml requirements.txt | $(BIN)/pip
	@$(PIP) --constraint requirements.txt --editable '.[test]'
	@touch .venv/installed $@
