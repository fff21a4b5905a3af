// Library headers that every test reads. The build precompiles them.
#ifndef TIMEWARP_TESTS_LIBRARIES_HPP  // the build includes a copy, which #pragma once would miss
#define TIMEWARP_TESTS_LIBRARIES_HPP

#include <gtest/gtest.h>
#include <rapidcheck.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <random>
#include <span>
#include <string>
#include <vector>

#endif
