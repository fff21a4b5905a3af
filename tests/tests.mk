# The core's unit tests and fuzz targets; included by the top Makefile.
#
#   make build/unit-shipped      the tests, linked to the objects that go into the library
#   make build/unit-sanitized    the same tests, linked to a core built with ASan and UBSan
#
# UNIT='dtw search' builds only those folders of tests/unit. The tests themselves are compiled once,
# with the sanitizers. The core comes first when linking, so that its inline functions are used.

UNIT ?= *
UNIT_SOURCES := $(sort $(wildcard $(foreach folder,support $(UNIT),tests/unit/$(folder)/*.cpp)))
UNIT_OBJS := $(UNIT_SOURCES:tests/unit/%.cpp=build/unit/%.o)
SANITIZED_OBJS := $(CORE_SOURCES:src/%.cpp=build/sanitized/%.o)

SANITIZE = -fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all
SANITIZED_FLAGS = $(CORE_FLAGS) -O1 -g1 $(SANITIZE) -D_GLIBCXX_ASSERTIONS
UNIT_FLAGS = $(SANITIZED_FLAGS) -Og -Itests/unit
UNIT_LIBS = -lgtest_main -lgtest -lrapidcheck -lhwy -pthread

build/sanitized/%.o: src/%.cpp
	@mkdir -p $(@D)
	$(CXX) $(SANITIZED_FLAGS) -MMD -MP -c $< -o $@

build/unit/libraries.hpp.gch: tests/unit/support/libraries.hpp
	@mkdir -p $(@D)
	cp $< $(@D)/
	$(CXX) $(UNIT_FLAGS) -x c++-header -c $< -o $@

build/unit/%.o: tests/unit/%.cpp build/unit/libraries.hpp.gch
	@mkdir -p $(@D)
	$(CXX) $(UNIT_FLAGS) -fpch-preprocess -include build/unit/libraries.hpp -MMD -MP -c $< -o $@

build/unit-shipped: $(CORE_OBJS) $(UNIT_OBJS)
	$(CXX) $(SANITIZE) $^ $(UNIT_LIBS) -o $@

build/unit-sanitized: $(SANITIZED_OBJS) $(UNIT_OBJS)
	$(CXX) $(SANITIZE) $^ $(UNIT_LIBS) -o $@

# A fuzz target gets runtime/ and series/, and what its "// Links:" lines name under src/core.
FUZZ_CXX ?= clang++
FUZZ_FLAGS = $(CORE_FLAGS) -w -O1 -g1 $(SANITIZE) -DHWY_COMPILE_ONLY_STATIC
fuzz_objects = $(patsubst src/%.cpp,build/fuzz/%.o,$(wildcard $(addprefix src/core/, \
	runtime/*.cpp series/*.cpp $(shell sed -n 's|^// Links:||p' $(1)))))

build/fuzz/core/%.o: src/core/%.cpp
	@mkdir -p $(@D)
	$(FUZZ_CXX) $(FUZZ_FLAGS) -fsanitize=fuzzer-no-link -MMD -MP -c $< -o $@

define fuzz_target
$(1:tests/%.cpp=build/%): $(1) $(wildcard tests/fuzz/*.hpp) $(call fuzz_objects,$(1))
	$$(FUZZ_CXX) $$(FUZZ_FLAGS) -fsanitize=fuzzer $$(filter-out %.hpp,$$^) -lhwy -o $$@
endef
$(foreach source,$(wildcard tests/fuzz/*.cpp),$(eval $(call fuzz_target,$(source))))

# For scripts/lint: `make print-CORE_FLAGS` prints one flag a line.
print-%:
	@printf '%s\n' $($*)

-include $(UNIT_OBJS:.o=.d) $(SANITIZED_OBJS:.o=.d) $(wildcard build/fuzz/core/*/*.d)
