EXTENSION = pg_timewarp
EXTVERSION := $(shell sed -n "s/^default_version = '\(.*\)'/\1/p" $(EXTENSION).control)
MODULE_big = $(EXTENSION)

CORE_SOURCES := $(sort $(wildcard src/core/*/*.cpp))
PG_SOURCES := $(sort $(wildcard src/pg/*.cpp src/pg/*/*.cpp))
CORE_OBJS := $(CORE_SOURCES:src/%.cpp=build/%.o)
OBJS = $(CORE_OBJS) $(PG_SOURCES:src/%.cpp=build/%.o)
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

# The server may have been configured without a C++ compiler, so its CXXFLAGS are not used.
# No contraction: a replica on another CPU must give the same bits.
OPTIMIZE ?= -O3 -g1
WARNINGS = -Wall -Wextra -Wshadow -Wno-psabi $(if $(WERROR),-Werror)
VECTOR_TARGETS = '-DHWY_DISABLED_TARGETS=(~(HWY_AVX3|HWY_AVX2|HWY_NEON|HWY_EMU128|HWY_SCALAR))'
CORE_FLAGS = -std=c++20 -Isrc -ffp-contract=off -fno-math-errno $(VECTOR_TARGETS) $(WARNINGS)
SERVER_FLAGS = -isystem $(includedir_server) -D_GNU_SOURCE -fno-strict-aliasing -fwrapv -Wno-register
LIBRARY_FLAGS = -fPIC -fno-semantic-interposition -fvisibility-inlines-hidden $(OPTIMIZE) $(EXTRA_CXXFLAGS)

# The core is compiled without the server's include path, so it cannot use a server header.
build/core/%.o: src/core/%.cpp
	@mkdir -p $(@D)
	$(CXX) $(CORE_FLAGS) $(LIBRARY_FLAGS) -fvisibility=hidden -MMD -MP -c $< -o $@

# Changes when PG_CONFIG does, so that objects for one server are never linked for another.
build/server.stamp: FORCE
	@mkdir -p $(@D)
	@echo '$(includedir_server)' | cmp -s - $@ || echo '$(includedir_server)' > $@
FORCE:

build/pg/%.o: src/pg/%.cpp build/server.stamp
	@mkdir -p $(@D)
	$(CXX) $(CORE_FLAGS) $(SERVER_FLAGS) $(LIBRARY_FLAGS) -MMD -MP -c $< -o $@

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
