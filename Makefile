EXTENSION = pg_timewarp
EXTVERSION := $(shell sed -n "s/^default_version = '\(.*\)'/\1/p" $(EXTENSION).control)
MODULE_big = $(EXTENSION)

# Reading and instantiating library headers is most of a compiler's time, so the files of a folder
# are compiled as one unit; their file-local names must differ. A Highway source, NAME.simd.cpp,
# includes itself and is a unit alone, and so is a program. With SPLIT=1 every file is, which is
# quicker after a small edit.
ALONE = $(if $(SPLIT),%,%.simd.cpp tests/fuzz/% bench/%)
units_of = $(sort $(foreach file,$(1),$(if $(filter $(ALONE),$(file)),$(file:.cpp=),$(patsubst %/,%,$(dir $(file))))))
files_of = $(or $(wildcard $(1).cpp),$(filter-out $(ALONE),$(sort $(wildcard $(1)/*.cpp))))
sources_in = $(wildcard $(1)/*.cpp $(1)/*/*.cpp $(1)/*/*/*.cpp)

CORE_UNITS := $(call units_of,$(call sources_in,src/core))
PG_UNITS := $(call units_of,$(call sources_in,src/pg))
CORE_OBJS := $(CORE_UNITS:%=build/%.o)
PG_OBJS := $(PG_UNITS:%=build/%.o)
OBJS = $(CORE_OBJS) $(PG_OBJS)
SHLIB_LINK += -lstdc++ -lm -Wl,--as-needed -lhwy

# Each folder of sql/install is a script. A fresh install runs 0.1.0's and then the upgrades.
DATA_built = $(patsubst sql/install/%/,build/$(EXTENSION)--%.sql,$(wildcard sql/install/*/))
EXTRA_CLEAN = build

REGRESS = $(sort $(basename $(notdir $(wildcard sql/*.sql))))
REGRESS_OPTS = --load-extension=$(EXTENSION) --encoding=UTF8 --no-locale

# JIT inlining gains nothing on these functions, and cannot cross exception handlers.
override with_llvm = no

# The caller's flags, before PGXS puts the server's in their place.
CALLERS_FLAGS := $(CPPFLAGS) $(CXXFLAGS) $(EXTRA_CXXFLAGS)

PG_CONFIG ?= pg_config
PGXS := $(shell $(PG_CONFIG) --pgxs)
include $(PGXS)

# The server may have been configured for another compiler, or none for C++, so its compiler flags
# are not used, not even to link.
override CFLAGS =

OPTIMIZE ?= -O3 -g1
WARNINGS = -Wall -Wextra -Wshadow -Wno-psabi $(if $(WERROR),-Werror)
# The bit above HWY_NEON is HWY_NEON_WITHOUT_AES, for which Highway 1.0.3 has no name yet.
VECTOR_TARGETS = '-DHWY_DISABLED_TARGETS=(~(HWY_AVX3|HWY_AVX2|HWY_NEON|HWY_NEON<<1|HWY_EMU128|HWY_SCALAR))'
# A replica on another CPU must give the same bits, so this comes after the caller's flags.
EXACT = -ffp-contract=off
CORE_FLAGS = -std=c++20 -iquote . -iquote src $(EXACT) -fno-math-errno $(VECTOR_TARGETS) $(WARNINGS)
SERVER_FLAGS = -isystem $(includedir_server) -D_GNU_SOURCE -fno-strict-aliasing -fwrapv \
	-Wno-register '-DPGDLLEXPORT=__attribute__((visibility("default")))'
LIBRARY_FLAGS = -fPIC -fvisibility=hidden -fvisibility-inlines-hidden -DNDEBUG $(OPTIMIZE) \
	$(CALLERS_FLAGS) $(EXACT)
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

build/flags.stamp: FORCE
	@echo '$(subst ',,$(CORE_FLAGS:-Werror=) $(LIBRARY_FLAGS))' | { $(write_if_changed); }

# The core is compiled without the server's include path, so it cannot use a server header.
$(CORE_OBJS): build/%.o: build/units/%.cpp build/flags.stamp
	$(COMPILE) $(CORE_FLAGS) $(LIBRARY_FLAGS)

$(PG_OBJS): build/%.o: build/units/%.cpp build/flags.stamp build/server.stamp
	$(COMPILE) $(CORE_FLAGS) $(SERVER_FLAGS) $(LIBRARY_FLAGS)

$(DATA_built): build/$(EXTENSION)--%.sql: FORCE
	@cat $(sort $(wildcard sql/install/$*/*.sql)) | { $(write_if_changed); }

-include $(OBJS:.o=.d)
-include tests/tests.mk

build/bench-targets: bench/targets.cpp $(CORE_OBJS)
	$(CXX) $(CORE_FLAGS) $(LIBRARY_FLAGS) $^ -lhwy -o $@

# The PGXN archive, of what is committed.
.PHONY: dist
dist:
	git archive --format zip --prefix $(EXTENSION)-$(EXTVERSION)/ -o $(EXTENSION)-$(EXTVERSION).zip HEAD
