// Ordering, slicing and editing of whole series, all in time that depends on the runs alone.
// Unlike the rest of the core these take SQL's 1-based positions, since they validate them.
#pragma once

#include <cstdint>
#include <optional>

#include "core/series/builder.hpp"

namespace timewarp {

// Negative, zero or positive. The empty series sorts first, then numbers by their channel count,
// then labels; within a kind, element by element, a prefix first.
int compare(const Series& a, const Series& b);

std::optional<double> element_at(const Series& series, std::int64_t position);

void slice(const Series& series, std::int64_t position, std::int64_t count, SeriesBuilder& out);

void splice(const Series& series, std::int64_t position, std::int64_t count,
            const Series& replacement, SeriesBuilder& out);

// Raises bad_argument unless `series` is empty or of `kind`. `what` names the function.
void require_kind(const Series& series, Kind kind, const char* what, const char* hint = "");
// The same for numbers of any number of channels.
void require_numbers(const Series& series, const char* what, const char* hint = "");

}  // namespace timewarp
