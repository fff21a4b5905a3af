// The state of a call site that searches: its pattern is prepared again only when it changes.
#pragma once

#include <optional>
#include <utility>

#include "core/search/searcher.hpp"
#include "pg/glue/options.hpp"

namespace timewarp::pg {

class SearchSite {
 public:
  // The Searcher lasts until the next call.
  // Without `metric` and `costs`, numbers are scored by `usual`.
  Searcher& searcher(Datum pattern, std::optional<Datum> metric, std::optional<Datum> costs,
                     Metric usual = Metric::euclidean) {
    // After an error below, the site starts afresh.
    const bool was_ready = std::exchange(is_ready_, false);
    const bool new_pattern = pattern_key_.refresh(pattern, [] {});
    if (costs_.refresh(metric, costs) || new_pattern || !was_ready) {
      const Series series = series_of(pattern);
      CostOptions options = costs_.options();
      if (!metric && !costs && series.kind() == Kind::numbers) options.metric = usual;
      searcher_.reset();
      searcher_.emplace(scoring_.emplace(series, options), series);
    }
    is_ready_ = true;
    return *searcher_;
  }

  // Many patterns may be looked for in one stored series, which is then fetched once.
  Series series(Datum datum) { return series_.get(datum); }

 private:
  ArgumentKey pattern_key_;
  CostArguments costs_;
  bool is_ready_ = false;
  std::optional<Scoring> scoring_;
  std::optional<Searcher> searcher_;
  SeriesArgument series_;
};

}  // namespace timewarp::pg
