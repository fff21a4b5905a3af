#include "core/edit/edit_cost_table.hpp"

#include <optional>

#include "core/runtime/error.hpp"

namespace timewarp {
namespace {

[[noreturn]] void refuse_key(const std::string& path, const std::string& cause) {
  throw Error(ErrorCode::bad_argument, path + " " + cause,
              R"(The keys are ins, del, dup, cont and mut, as in )"
              R"({"ins": 20, "dup": {"a": 2, "*": 1}, "mut": {"a": {"b": 6}, "*": 9}}.)");
}

// The cost of all elements alike, unless `value` is a table.
std::optional<double> single_cost(const JsonValue& value, const std::string& path) {
  if (value.type == JsonValue::Type::object) return std::nullopt;
  if (value.type != JsonValue::Type::number) refuse_key(path, "must be a number or an object");
  return parse_cost(value, path);
}

ElementCosts parse_element_costs(const JsonValue& value, const std::string& path) {
  if (const std::optional<double> cost = single_cost(value, path)) return {{}, *cost};
  ElementCosts costs;
  for (const JsonValue& member : value.members) {
    const std::string cost_path = member_path(path, member.key);
    if (member.key.empty()) refuse_key(cost_path, "names an empty label");
    const double cost = parse_cost(member, cost_path);
    if (member.key == kAnyKey) {
      costs.fallback = cost;
    } else {
      costs.entries.push_back({member.key, cost});
    }
    tick(64 + std::ssize(cost_path));
  }
  return costs;
}

void collect_names(const JsonValue& table, Vector<String>& names) {
  if (table.type != JsonValue::Type::object) return;
  for (const JsonValue& member : table.members) {
    if (member.key != kAnyKey) names.push_back(member.key);
    collect_names(member, names);
    tick(16);
  }
}

}  // namespace

EditCostTable parse_edit_costs(const JsonValue& costs) {
  if (costs.type != JsonValue::Type::object) refuse_key("costs", "must be an object");
  EditCostTable table;
  for (const JsonValue& member : costs.members) {
    const std::string path = member_path("costs", member.key);
    if (member.key == "ins") {
      table.ins = parse_element_costs(member, path);
    } else if (member.key == "del") {
      table.del = parse_element_costs(member, path);
    } else if (member.key == "dup") {
      table.dup = parse_element_costs(member, path);
    } else if (member.key == "cont") {
      table.cont = parse_element_costs(member, path);
    } else if (member.key == "mut") {
      const std::optional<double> cost = single_cost(member, path);
      table.mut = cost ? CostTable{{}, *cost} : parse_cost_table(member, path);
    } else {
      refuse_key(path, "is not an operation");
    }
    collect_names(member, table.names);
  }
  return table;
}

}  // namespace timewarp
