# The core's unit tests, fuzz targets and clang-tidy; included by the top Makefile.
#
#   make build/unit-shipped      the tests, linked to the objects that go into the library
#   make build/unit-sanitized    the same tests, linked to a core built with ASan and UBSan
#
# UNIT='dtw search' builds only those folders of tests/unit. The tests themselves are compiled once,
# with the sanitizers. The core comes first when linking, so that its inline functions are used.
# Only the shipped objects are compiled without assertions.

UNIT ?= *
TEST_UNITS := $(call units_of,$(foreach folder,support $(UNIT),$(call sources_in,tests/unit/$(folder))))
UNIT_OBJS := $(TEST_UNITS:%=build/%.o)
SANITIZED_OBJS := $(CORE_UNITS:%=build/sanitized/%.o)
UNIT_LIBS = -lgtest_main -lgtest -lrapidcheck -lhwy -pthread

SANITIZE = -fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all
# These checks triple the compile time, and ASan catches most of what they would. CI has them as
# well: it sets SKIPPED_CHECKS to nothing.
SKIPPED_CHECKS ?= -fno-sanitize=null,pointer-overflow,object-size,vptr -fno-sanitize-address-use-after-scope
SANITIZED_FLAGS = $(CORE_FLAGS) -O1 -g1 $(SANITIZE) $(SKIPPED_CHECKS) -D_GLIBCXX_ASSERTIONS

build/sanitized.stamp: FORCE
	@echo '$(SKIPPED_CHECKS)' | { $(write_if_changed); }

$(SANITIZED_OBJS): build/sanitized/%.o: build/units/%.cpp build/sanitized.stamp
	$(COMPILE) $(SANITIZED_FLAGS)

$(UNIT_OBJS): build/%.o: build/units/%.cpp build/sanitized.stamp
	$(COMPILE) $(SANITIZED_FLAGS) -Og -iquote tests/unit

build/unit-shipped: $(CORE_OBJS) $(UNIT_OBJS)
	$(CXX) $(SANITIZE) $^ $(UNIT_LIBS) -o $@

build/unit-sanitized: $(SANITIZED_OBJS) $(UNIT_OBJS)
	$(CXX) $(SANITIZE) $^ $(UNIT_LIBS) -o $@

# What a target's "// Guided by:" lines name under src/core is compiled again, with coverage. It is
# linked first, so it takes the place of the same code in the sanitized core.
FUZZ_CXX ?= clang++
FUZZ_FLAGS = $(CORE_FLAGS) -w -O1 -g1 $(SANITIZE) -D_GLIBCXX_ASSERTIONS
fuzz_objects = $(addprefix build/fuzz/core/,$(patsubst %.cpp,%.o,$(shell sed -n 's|^// Guided by:||p' $(1))))

build/fuzz/core/%.o: src/core/%.cpp
	@mkdir -p $(@D)
	$(FUZZ_CXX) $(FUZZ_FLAGS) -fsanitize=fuzzer-no-link -MD -MP -c $< -o $@

define fuzz_target
$(1:tests/%.cpp=build/%): $(1) $(wildcard tests/fuzz/*.hpp) $(call fuzz_objects,$(1)) $(SANITIZED_OBJS)
	$$(FUZZ_CXX) $$(FUZZ_FLAGS) -fsanitize=fuzzer $$(filter-out %.hpp,$$^) -Wl,-z,muldefs -lhwy -o $$@
endef
$(foreach source,$(wildcard tests/fuzz/*.cpp),$(eval $(call fuzz_target,$(source))))

# `make tidy FILES=...` runs clang-tidy on the units of those files, for one vector target.
TIDY_TARGETS = $(addprefix tidy/,$(call units_of,$(FILES)))
.PHONY: tidy $(TIDY_TARGETS)
tidy: $(TIDY_TARGETS)
$(TIDY_TARGETS): tidy/%: build/units/%.cpp
	report=$$(clang-tidy --quiet $< -- $(CORE_FLAGS) $(SERVER_FLAGS) -iquote tests/unit -w \
		-DHWY_COMPILE_ONLY_STATIC 2>&1) || { printf '%s\n' "$$report"; exit 1; }

# `make each-file` compiles every source by itself, and every header that no source includes first.
# In a folder's unit, an #include that one file lacks can be hidden by its neighbour's.
LONE_HEADERS = $(foreach header,$(filter-out %-inl.hpp,$(wildcard src/*/*/*.hpp src/*/*/*/*.hpp)),\
	$(if $(wildcard $(header:.hpp=.cpp) $(header:.hpp=.simd.cpp)),,$(header)))
EACH_FILE = $(addprefix each-file/,$(call sources_in,src/core) $(call sources_in,src/pg) \
	$(call sources_in,tests/unit) $(LONE_HEADERS))
.PHONY: each-file $(EACH_FILE)
each-file: $(EACH_FILE)
$(EACH_FILE): each-file/%:
	echo '#include "$*"' | $(CXX) -x c++ -fsyntax-only -DHWY_COMPILE_ONLY_STATIC $(CORE_FLAGS) \
		$(if $(filter src/pg/%,$*),$(SERVER_FLAGS)) -iquote tests/unit -

-include $(UNIT_OBJS:.o=.d) $(SANITIZED_OBJS:.o=.d) \
	$(wildcard build/fuzz/core/*/*.d build/fuzz/core/*/*/*.d)
