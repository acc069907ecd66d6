# PRESET=sanitize builds and tests under the sanitizers. JOBS limits the cores used.
PRESET ?= release
JOBS ?= $(shell nproc)
BUILD := $(if $(filter release,$(PRESET)),build,build-$(PRESET))
COMPILE := cmake --build $(BUILD) --parallel $(JOBS)

.PHONY: all demo test lint format bench clean packages lint-tools
.NOTPARALLEL:

all: $(BUILD)/build.ninja
	$(COMPILE) --target trueup

demo: packages $(BUILD)/build.ninja
	$(COMPILE) --target trueup make_bracket
	$(BUILD)/examples/make_bracket $(BUILD)/bracket.stl
	$(BUILD)/trueup $(BUILD)/bracket.stl --json $(BUILD)/bracket.json

test: packages $(BUILD)/build.ninja
	$(COMPILE)
	ctest --preset $(PRESET) --parallel $(JOBS)

# The build file is brought up to date first, since it lists the sources for clang-tidy.
lint: lint-tools $(BUILD)/build.ninja
	$(COMPILE) --target build.ninja
	scripts/lint check $(BUILD) $(JOBS)

format: lint-tools
	scripts/lint format

# SECTIONS="speed memory" runs only those.
bench: all
	scripts/install-packages bench
	python3 bench/bench.py $(SECTIONS)

clean:
	rm -rf $(BUILD)

packages:
	@scripts/install-packages build

lint-tools: packages
	@scripts/install-packages lint

$(BUILD)/build.ninja: CMakePresets.json
	cmake --preset $(PRESET)
	@touch $@
