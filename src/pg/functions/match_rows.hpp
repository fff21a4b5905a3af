// Rows of two positions and a distance, as the searches return them.
#pragma once

#include <optional>
#include <utility>

#include "core/search/match.hpp"
#include "pg/glue/rows.hpp"

namespace timewarp::pg {

inline void set_found_row(Row& row, std::int64_t first, std::int64_t last, double distance) {
  row.values[0] = Int64GetDatum(first + 1);
  row.values[1] = Int64GetDatum(last + 1);
  row.values[2] = Float8GetDatum(distance);
}

// Any source whose next() gives two positions and a distance.
template <typename Source>
class FoundCursor final : public Cursor {
 public:
  template <typename... Arguments>
  explicit FoundCursor(Arguments&&... arguments) : source_(std::forward<Arguments>(arguments)...) {}

  bool next(Row& row) override {
    const auto found = source_.next();
    if (!found) return false;
    const auto& [first, last, distance] = *found;
    set_found_row(row, first, last, distance);
    return true;
  }

 private:
  Source source_;
};

class MatchList {
 public:
  explicit MatchList(Vector<Match> matches) : matches_(std::move(matches)) {}

  std::optional<Match> next() {
    return given_ < matches_.size() ? std::optional(matches_[given_++]) : std::nullopt;
  }

 private:
  Vector<Match> matches_;
  std::size_t given_ = 0;
};

}  // namespace timewarp::pg
