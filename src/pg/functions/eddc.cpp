// eddc, rle_edit_distance and eddc_script.

#include <array>

#include "core/eddc/distance.hpp"
#include "core/eddc/script.hpp"
#include "core/edit/edit_distance.hpp"
#include "core/series/text_output.hpp"
#include "pg/glue/options.hpp"
#include "pg/glue/rows.hpp"
#include "pg/glue/shared_costs.hpp"
#include "pg/glue/site_cache.hpp"

namespace timewarp::pg {
namespace {

constexpr std::array<std::string_view, 5> kEddcMethodLabels{"auto", "basic", "matrix", "runs",
                                                            "discrete"};
constexpr std::array<std::string_view, 5> kEditOpLabels{"ins", "del", "mut", "dup", "cont"};

// Parses and closes the costs once while they stay the same. NULL means that everything costs 1.
class EditCostsArgument {
 public:
  // The result lasts until the argument changes.
  EditCosts& get(std::optional<Datum> costs) {
    key_.refresh(costs, [&] {
      shared_ = nullptr;
      shared_ = shared_costs<Prepared>(costs, [&] {
        return Prepared{costs ? EditCosts(parse_edit_costs(json_of(*costs))) : EditCosts(), {}};
      });
    });
    return shared_->costs;
  }

  // Goes with the result of get().
  FirstStageCache& first_stages() { return shared_->first_stages; }

 private:
  struct Prepared {
    EditCosts costs;
    FirstStageCache first_stages;
  };

  ArgumentKey key_;
  std::shared_ptr<Prepared> shared_;
};

struct EddcSite {
  SeriesArgument source;
  SeriesArgument target;
  EditCostsArgument costs;
  EnumArgument<EddcMethod> method;
};

class ScriptCursor final : public Cursor {
 public:
  explicit ScriptCursor(EditScript script) : script_(std::move(script)) {}

  bool next(Row& row) override {
    if (done_ == std::ssize(script_.steps)) return false;
    const ScriptStep& step = script_.steps[done_++];
    row.values[0] = Int64GetDatum(done_);
    row.values[1] = text_datum(kEditOpLabels[static_cast<int>(step.op)]);
    row.values[2] = Int64GetDatum(step.position + 1);
    row.values[3] = label_datum(step.letter);
    row.values[4] = Float8GetDatum(step.cost);
    return true;
  }

 private:
  [[nodiscard]] Datum label_datum(Letter letter) const {
    const Alphabet& alphabet = script_.alphabet;
    if (alphabet.kind() != Kind::numbers) return text_datum(alphabet.label(letter));
    std::array<char, kMaxNumberText> text;
    const std::size_t length = print_number(alphabet.number(letter), text.data());
    return text_datum({text.data(), length});
  }

  EditScript script_;
  std::int64_t done_ = 0;
};

}  // namespace

// eddc(source, target, costs, method)
TIMEWARP_FUNCTION(eddc) {
  if (PG_ARGISNULL(0) || PG_ARGISNULL(1)) PG_RETURN_NULL();
  return with_site_cache<EddcSite>(fcinfo, [&](EddcSite& site) -> Datum {
    EditCosts& costs = site.costs.get(optional_arg(fcinfo, 2));
    const EddcMethod method =
        site.method.get(optional_arg(fcinfo, 3), kEddcMethodLabels).value_or(EddcMethod::automatic);
    PG_RETURN_FLOAT8(eddc_distance(costs, site.costs.first_stages(),
                                   site.source.get(PG_GETARG_DATUM(0)),
                                   site.target.get(PG_GETARG_DATUM(1)), method));
  });
}

// rle_edit_distance(source, target, costs)
TIMEWARP_FUNCTION(rle_edit_distance) {
  if (PG_ARGISNULL(0) || PG_ARGISNULL(1)) PG_RETURN_NULL();
  return with_site_cache<EddcSite>(fcinfo, [&](EddcSite& site) -> Datum {
    PG_RETURN_FLOAT8(edit_distance(site.costs.get(optional_arg(fcinfo, 2)),
                                   site.source.get(PG_GETARG_DATUM(0)),
                                   site.target.get(PG_GETARG_DATUM(1))));
  });
}

// eddc_script(source, target, costs)
TIMEWARP_FUNCTION(eddc_script) {
  return stream_rows<EditCostsArgument>(
      fcinfo, [&](EditCostsArgument& costs) -> std::unique_ptr<Cursor> {
        if (PG_ARGISNULL(0) || PG_ARGISNULL(1)) return nullptr;
        return std::make_unique<ScriptCursor>(timewarp::eddc_script(
            costs.get(optional_arg(fcinfo, 2)), series_arg(fcinfo, 0), series_arg(fcinfo, 1)));
      });
}

}  // namespace timewarp::pg
