// Guided by: costs/cost_table.cpp edit/edit_cost_table.cpp edit/closed_costs.cpp
#include "core/edit/closed_costs.hpp"
#include "fuzzing.hpp"
#include "json.hpp"

namespace {

using namespace timewarp;

// Few random documents have only known keys, so most inputs choose each key's value instead.
JsonValue take_costs(FuzzedDataProvider& bytes) {
  if (bytes.ConsumeIntegralInRange(0, 7) == 0) return fuzzing::take_json(bytes);
  JsonValue costs;
  costs.type = JsonValue::Type::object;
  for (const char* key : {"mut", "ins", "del", "dup", "cont"}) {
    if (!bytes.ConsumeBool()) continue;
    costs.members.push_back(fuzzing::take_json(bytes, 1));
    costs.members.back().key = key;
  }
  return costs;
}

void require_at_most(double cost, double detour) {
  fuzzing::require(cost >= 0 && std::isfinite(cost) && cost <= detour * (1 + 1e-12));
}

// Closed costs are finite, and no given operation and no detour is cheaper.
void check_closure(const ClosedCosts& model) {
  const LetterCosts& costs = model.closed;
  for (const Side side : {Side::source, Side::target}) {
    for (Letter a = 0; a < model.distinct_letters; ++a) {
      require_at_most(costs.add(side, a), model.given.add(side, a));
      require_at_most(costs.copy(side, a), std::min(model.given.copy(side, a), costs.add(side, a)));
      fuzzing::require(!model.whole || costs.copy(side, a) == std::round(costs.copy(side, a)));
      for (Letter b = 0; b < model.distinct_letters; ++b) {
        const double change = costs.change(side, a, b);
        require_at_most(change, std::min(model.given.change(side, a, b), a == b ? 0 : kInfinity));
        require_at_most(costs.mut(a, b), costs.del(a) + costs.ins(b));
        require_at_most(costs.add(side, b), costs.add(side, a) + change);
        require_at_most(costs.copy(side, a),
                        change + costs.copy(side, b) + 2 * costs.change(side, b, a));
        for (Letter c = 0; c < std::min(model.distinct_letters, 8); ++c) {
          require_at_most(change, costs.change(side, a, c) + costs.change(side, c, b));
        }
      }
    }
  }
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  return fuzzing::run(data, size, [&](std::string_view /*input*/) {
    FuzzedDataProvider bytes(data, size);
    const Kind kind = bytes.ConsumeBool() ? Kind::numbers : Kind::labels;
    const int unnamed = bytes.ConsumeIntegralInRange(0, 2);
    EditCosts costs(parse_edit_costs(take_costs(bytes)));
    check_closure(*costs.model(kind, unnamed));
  });
}
