// What all ways into a series share.
#pragma once

#include <optional>

#include "core/series/text_input.hpp"
#include "pg/glue/server.hpp"

namespace timewarp::pg {

TextEncoding database_encoding();

// Sends the client a WARNING, if there is a mistake.
void warn_of(const std::optional<LikelyMistake>& mistake);

// The numbers of a float8[] that holds the channels of one element, or nothing if one is NULL.
std::optional<std::span<const double>> channels_in(Datum array);

// The datum for an aggregate's final step. It warns of numbers as labels once for all groups.
Datum aggregate_result(FunctionCallInfo fcinfo, const SeriesBuilder& builder);

}  // namespace timewarp::pg
