// The state of a call site that searches: its pattern is prepared again only when it changes.
#pragma once

#include <optional>

#include "core/search/searcher.hpp"
#include "pg/glue/options.hpp"

namespace timewarp::pg {

class SearchSite {
 public:
  // The Searcher lasts until the next call.
  // Without `metric` and `costs`, numbers are scored by `usual`.
  Searcher& searcher(Datum pattern, std::optional<Datum> metric, std::optional<Datum> costs,
                     Metric usual = Metric::euclidean) {
    const auto forget = [&] { searcher_.reset(); };
    pattern_key_.refresh(pattern, forget);
    costs_key_.refresh(costs, forget);
    const Oid metric_oid = metric ? DatumGetObjectId(*metric) : InvalidOid;
    if (std::exchange(metric_, metric_oid) != metric_oid) forget();
    if (!searcher_) {
      const Series series = series_of(pattern);
      if (!metric && !costs && series.kind() == Kind::numbers) {
        searcher_.emplace(usual_.emplace(series, CostOptions{usual}), series);
      } else {
        searcher_.emplace(scoring_.get(series, metric, costs), series);
      }
    }
    return *searcher_;
  }

  // Many patterns may be looked for in one stored series, which is then fetched once.
  Series series(Datum datum) { return series_.get(datum); }

 private:
  ArgumentKey pattern_key_;
  ArgumentKey costs_key_;
  Oid metric_ = InvalidOid;
  ScoringArguments scoring_;
  std::optional<Scoring> usual_;
  std::optional<Searcher> searcher_;
  SeriesArgument series_;
};

}  // namespace timewarp::pg
