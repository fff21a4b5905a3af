EXTENSION = pg_timewarp
EXTVERSION := $(shell sed -n "s/^default_version = '\(.*\)'/\1/p" $(EXTENSION).control)
MODULE_big = $(EXTENSION)

# Reading and instantiating library headers is most of a compiler's time, so the files of a folder
# are compiled as one unit; their file-local names must differ. A Highway kernel includes itself, and
# is a unit alone. With SPLIT=1 every file is, which is quicker after a small edit.
ALONE := $(shell grep -rlE --include='*.cpp' \
	'$(if $(SPLIT),.,HWY_TARGET_INCLUDE|LLVMFuzzerTestOneInput|^int main|GCC visibility)' src tests bench)
units_of = $(sort $(foreach file,$(1),$(if $(filter $(file),$(ALONE)),$(file:.cpp=),$(patsubst %/,%,$(dir $(file))))))
files_of = $(or $(wildcard $(1).cpp),$(filter-out $(ALONE),$(sort $(wildcard $(1)/*.cpp))))

CORE_UNITS := $(call units_of,$(wildcard src/core/*/*.cpp))
PG_UNITS := $(call units_of,$(wildcard src/pg/*.cpp src/pg/*/*.cpp))
CORE_OBJS := $(CORE_UNITS:%=build/%.o)
PG_OBJS := $(PG_UNITS:%=build/%.o)
OBJS = $(CORE_OBJS) $(PG_OBJS)
SHLIB_LINK += -lstdc++ -lm -Wl,--as-needed -lhwy

DATA_built = build/$(EXTENSION)--$(EXTVERSION).sql
EXTRA_CLEAN = build

REGRESS = $(sort $(basename $(notdir $(wildcard sql/*.sql))))
REGRESS_OPTS = --load-extension=$(EXTENSION) --encoding=UTF8 --no-locale

# JIT inlining gains nothing on these functions, and cannot cross exception handlers.
override with_llvm = no

PG_CONFIG ?= pg_config
PGXS := $(shell $(PG_CONFIG) --pgxs)
include $(PGXS)

# The server may have been configured for another compiler, or none for C++, so its compiler flags
# are not used, not even to link.
override CFLAGS =

# No contraction: a replica on another CPU must give the same bits.
OPTIMIZE ?= -O3 -g1
WARNINGS = -Wall -Wextra -Wshadow -Wno-psabi $(if $(WERROR),-Werror)
VECTOR_TARGETS = '-DHWY_DISABLED_TARGETS=(~(HWY_AVX3|HWY_AVX2|HWY_NEON|HWY_EMU128|HWY_SCALAR))'
CORE_FLAGS = -std=c++20 -iquote . -iquote src -ffp-contract=off -fno-math-errno $(VECTOR_TARGETS) $(WARNINGS)
SERVER_FLAGS = -isystem $(includedir_server) -D_GNU_SOURCE -fno-strict-aliasing -fwrapv \
	-Wno-register '-DPGDLLEXPORT=__attribute__((visibility("default")))'
LIBRARY_FLAGS = -fPIC -fvisibility=hidden -fvisibility-inlines-hidden $(OPTIMIZE) $(EXTRA_CXXFLAGS)
# Not -MMD, which would miss the headers that a kernel includes by way of Highway's.
COMPILE = mkdir -p $(@D) && $(CXX) -MD -MP -c $< -o $@

# Writes the target only if its text changes, so that what depends on it is not rebuilt.
write_if_changed = mkdir -p $(@D) && new=$@.$$$$ && cat > $$new && \
	if cmp -s $$new $@; then rm $$new; else mv $$new $@; fi
.PHONY: FORCE
FORCE:

.PRECIOUS: build/units/%.cpp
build/units/%.cpp: FORCE
	@printf '#include "%s"  // NOLINT(bugprone-suspicious-include)\n' $(call files_of,$*) | { $(write_if_changed); }

# Objects for one server must never be linked for another.
build/server.stamp: FORCE
	@echo '$(includedir_server) $(VERSION)' | { $(write_if_changed); }

# The core is compiled without the server's include path, so it cannot use a server header.
$(CORE_OBJS): build/%.o: build/units/%.cpp
	$(COMPILE) $(CORE_FLAGS) $(LIBRARY_FLAGS)

$(PG_OBJS): build/%.o: build/units/%.cpp build/server.stamp
	$(COMPILE) $(CORE_FLAGS) $(SERVER_FLAGS) $(LIBRARY_FLAGS)

$(DATA_built): $(sort $(wildcard sql/install/[0-9]*.sql))
	@mkdir -p $(@D)
	cat $^ > $@

-include $(OBJS:.o=.d)
-include tests/tests.mk

build/bench-targets: bench/targets.cpp $(CORE_OBJS)
	$(CXX) $(CORE_FLAGS) $(LIBRARY_FLAGS) $^ -lhwy -o $@

# The PGXN archive, of what is committed.
.PHONY: dist
dist:
	git archive --format zip --prefix $(EXTENSION)-$(EXTVERSION)/ -o $(EXTENSION)-$(EXTVERSION).zip HEAD
