# PRESET=sanitize builds and tests the C++ under the sanitizers. JOBS limits the cores used.
PRESET ?= release
JOBS ?= $(shell nproc)
BUILD := $(if $(filter release,$(PRESET)),build,build-$(PRESET))
COMPILE := cmake --build $(BUILD) --parallel $(JOBS)
VENV := build/venv
# With the preset's flags and CMake's own name for the compiler, ccache has the package's objects already.
PYTHON_ENV := CXX="$${CXX:-c++}" CMAKE_ARGS=-DCMAKE_COMPILE_WARNING_AS_ERROR=ON CMAKE_BUILD_PARALLEL_LEVEL=$(JOBS)
PIP := $(PYTHON_ENV) $(VENV)/bin/pip --quiet --disable-pip-version-check
IN_CONDA := micromamba run --prefix $(CURDIR)/build-conda/env

.PHONY: all demo test test-cpp test-python test-installs test-conda conda-package python wheel deb lint format fuzz bench picture clean packages
.NOTPARALLEL:

all: $(BUILD)/build.ninja
	$(COMPILE) --target trueup

demo: packages $(BUILD)/build.ninja
	$(COMPILE) --target trueup make_bracket
	$(BUILD)/examples/make_bracket $(BUILD)/bracket.stl
	$(BUILD)/trueup $(BUILD)/bracket.stl --json $(BUILD)/bracket.json --html $(BUILD)/bracket.html

test: test-cpp $(if $(filter release,$(PRESET)),test-python)

test-cpp: packages $(BUILD)/build.ninja
	$(COMPILE)
	ctest --preset $(PRESET) --parallel $(JOBS)

test-python: demo python
	@scripts/install-packages browser
	@scripts/install-packages clients
	$(COMPILE) --target release_program
	$(VENV)/bin/pytest --quiet

test-installs: demo wheel deb
	$(PYTHON_ENV) $(VENV)/bin/pytest --quiet tests/install

# The C++ tests, with conda-forge's current compiler and libraries.
test-conda: build-conda/env/installed node_modules/.package-lock.json
	$(IN_CONDA) cmake --preset conda
	$(IN_CONDA) cmake --build build-conda --parallel $(JOBS)
	$(IN_CONDA) ctest --preset conda --parallel $(JOBS)

conda-package: build-conda/env/installed node_modules/.package-lock.json
	CPU_COUNT=$(JOBS) $(IN_CONDA) rattler-build build --recipe packaging/conda --channel conda-forge --output-dir dist/conda

python: packages $(VENV)/installed
	$(PIP) install --no-build-isolation --no-deps --force-reinstall .

wheel: packages $(VENV)/installed
	rm -rf build-python/wheel dist/*.whl
	$(PIP) wheel --no-build-isolation --no-deps --wheel-dir build-python/wheel .
	PATH="$(CURDIR)/$(VENV)/bin:$$PATH" auditwheel repair --strip --wheel-dir dist build-python/wheel/*.whl

deb: packages all
	rm -f dist/*.deb
	cpack --config $(BUILD)/CPackConfig.cmake -B $(BUILD)/deb
	mkdir -p dist && mv $(BUILD)/deb/*.deb dist

# The build files are brought up to date first, since they list the sources for clang-tidy.
lint: python $(BUILD)/build.ninja
	@scripts/install-packages lint
	$(MAKE) node_modules/.package-lock.json
	$(COMPILE) --target build.ninja
	scripts/lint check $(BUILD) $(JOBS)

format: $(VENV)/installed
	@scripts/install-packages lint
	scripts/lint format

# FUZZ="stl --seconds 60" runs only that, and not for ten minutes.
fuzz: packages $(VENV)/installed
	@scripts/install-packages fuzz
	cmake --preset fuzz
	cmake --build build-fuzz --parallel $(JOBS) --target fuzzer
	$(VENV)/bin/python fuzz/run.py --jobs $(JOBS) $(FUZZ)

# SECTIONS="speed memory" runs only those.
bench: all $(VENV)/installed
	scripts/install-packages bench
	scripts/install-packages clients
	scripts/install-packages browser
	python3 bench/bench.py $(SECTIONS)

# The README's pictures: a part before and after an edit, and the page of `trueup serve`.
picture: demo $(VENV)/installed
	@scripts/install-packages browser
	$(VENV)/bin/python scripts/draw_history.py
	$(VENV)/bin/python scripts/draw_served_page.py

clean:
	rm -rf $(BUILD) build-python dist

packages:
	@scripts/install-packages build

$(VENV)/installed: scripts/requirements.txt
	@scripts/install-packages python
	python3 -m venv $(VENV)
	$(PIP) install --requirement $<
	@touch $@

build-conda/env/installed: packaging/conda/environment.yml
	rm -rf $(@D)
	micromamba create --yes --quiet --prefix $(CURDIR)/$(@D) --file $<
	@touch $@

node_modules/.package-lock.json: package-lock.json
	npm ci --no-audit --no-fund

$(BUILD)/build.ninja: CMakePresets.json
	cmake --preset $(PRESET)
	@touch $@
