# Each target sets up what it needs in .venv. Without make, see docs/install.md.

PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo lab site docs test oldest constants installs lint bundle browser

demo: .venv/.fast
	mkdir -p demo
	$(BIN)/patchscape make examples/use_case_1.json -o demo/use_case_1.tif -o demo/use_case_1.png

lab: .venv/.lab .venv/.fast
	$(BIN)/jupyter lab $$(test "$$(id -u)" = 0 && echo --allow-root) notebooks/getting_started.ipynb

site: .venv/.site
	$(BIN)/patchscape-site build site
	$(BIN)/patchscape-site serve site

# Every warning fails the build, and a broken link or anchor is a warning.
docs: .venv/.docs
	rm -rf manual
	$(BIN)/sphinx-build --quiet --fail-on-warning --fresh-env --doctree-dir build/doctrees docs manual
	@echo "Open manual/index.html in a browser."

test: lint browser
	$(BIN)/pytest -n auto --maxprocesses 4 --dist loadfile

# The tests on the lowest versions that pyproject.toml allows. To keep CI short, it leaves out those
# that need a browser, and the slow ones that use no library in a way that the others do not.
# Old libraries use what their own, newer dependencies have deprecated.
NOT_ON_OLDEST = browser isolation mosaic nulls solver changes/test_steering.py changes/test_ways.py \
	test_limits.py test_manual_site.py test_notebooks.py test_solving_options.py
oldest: .venv/oldest/.installed
	HYPOTHESIS_PROFILE=brief .venv/oldest/bin/pytest -n auto --maxprocesses 4 --dist loadfile -W ignore::DeprecationWarning \
		$(addprefix --ignore tests/,$(NOT_ON_OLDEST)) \
		-k "not notice_a_changed_constant and not a_killed_series"

.venv/oldest/.installed: pyproject.toml
	$(PYTHON) -m venv --clear $(@D)
	$(@D)/bin/python -m pip install --quiet --upgrade pip  # an old one gives up on these pins
	$(PYTHON) tests/oldest_versions.py > $(@D)/constraints.txt
	$(@D)/bin/python -m pip install --quiet --disable-pip-version-check \
		--constraint $(@D)/constraints.txt --editable ".[dev]"
	touch $@

# Whether the stored recipes notice each changed constant of change and null maps. It takes minutes.
constants: .venv/.dev
	$(BIN)/python tests/constants.py

# Clean environments, from the package index. PYTHONS names the oldest and the newest to try.
PYTHONS ?= $(PYTHON)
installs: browser
	PYTHONPATH=benchmarks $(BIN)/python tests/check_installs.py $(PYTHONS)

lint: .venv/.dev .venv/.bundle js/node_modules/.installed
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/lint-imports
	cd js && npm run --silent check
	$(BIN)/python wasm/build.py --check

bundle: .venv/.bundle js/node_modules/.installed
	$(BIN)/python wasm/build.py
	cd js && npm run --silent build

# The Chromium on the PATH; or else Debian's, as root; or else Playwright's own.
# Firefox likewise, but never Playwright's, which is a patched build.
browser: .venv/.dev
	@command -v chromium >/dev/null \
	|| command -v chromium-browser >/dev/null || command -v google-chrome >/dev/null \
	|| { test "$$(id -u)" = 0 && apt-get update -qq && apt-get install -y -qq chromium >/dev/null; } \
	|| $(BIN)/playwright install chromium \
	|| echo "No Chromium could be installed, so the browser tests cannot run."
	@command -v firefox-esr >/dev/null || command -v firefox >/dev/null \
	|| { test "$$(id -u)" = 0 && apt-get update -qq && apt-get install -y -qq firefox-esr >/dev/null; } \
	|| echo "No Firefox could be installed, so its test cannot run."

js/node_modules/.installed: js/package-lock.json
	cd js && npm ci --silent --ignore-scripts
	touch $@

.PRECIOUS: .venv/.%
.venv/.%: pyproject.toml
	test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable ".[$*]"
	touch $@
