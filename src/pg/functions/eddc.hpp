// The `costs` argument of the edit distances.
#pragma once

#include <optional>

#include "core/eddc/tiles/first_stages.hpp"
#include "pg/glue/options.hpp"

namespace timewarp::pg {

// Parses and closes the costs once while they stay the same. NULL means that everything costs 1.
class EditCostsArgument {
 public:
  // The result lasts until the argument changes.
  EditCosts& get(std::optional<Datum> costs) {
    key_.refresh(costs, [&] {
      first_stages_.reset();
      costs_ = costs ? EditCosts(parse_edit_costs(json_of(*costs))) : EditCosts();
      first_stages_.emplace();
    });
    return costs_;
  }

  // Goes with the result of get().
  FirstStageCache& first_stages() { return *first_stages_; }

 private:
  ArgumentKey key_;
  EditCosts costs_;
  std::optional<FirstStageCache> first_stages_;
};

}  // namespace timewarp::pg
