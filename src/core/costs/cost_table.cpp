#include "core/costs/cost_table.hpp"

#include <cmath>

#include "core/runtime/error.hpp"

namespace timewarp {
namespace {

[[noreturn]] void refuse(const std::string& path, const std::string& cause) {
  throw Error(ErrorCode::bad_argument, path + " " + cause,
              R"(A cost table looks like {"A": {"G": 1, "C": 2}, "*": 3}.)");
}

void require_object(const JsonValue& value, const std::string& path) {
  if (value.type != JsonValue::Type::object) refuse(path, "must be an object");
}

void parse_row(const JsonValue& row, const std::string& path, CostTable& out) {
  if (row.key.empty()) refuse(path, "names an empty label");
  require_object(row, path);
  for (const JsonValue& cell : row.members) {
    const std::string cell_path = member_path(path, cell.key);
    if (cell.key.empty()) refuse(cell_path, "names an empty label");
    if (cell.key == kAnyKey) refuse(cell_path, R"(is not allowed: "*" belongs in the outer table)");
    const double cost = parse_cost(cell, cell_path);
    if (cell.key == row.key && cost != 0) refuse(cell_path, "must be 0: the elements are equal");
    out.entries.push_back({row.key, cell.key, cost});
    tick(64 + std::ssize(cell_path));
  }
}

}  // namespace

std::string member_path(const std::string& path, std::string_view key) {
  return path + "[" + in_quotes(key) + "]";
}

double parse_cost(const JsonValue& value, const std::string& path) {
  if (value.type != JsonValue::Type::number) {
    throw Error(ErrorCode::bad_argument, path + " must be a number");
  }
  if (!std::isfinite(value.number) || value.number < 0) {
    throw Error(ErrorCode::bad_argument,
                path + " must be finite and at least 0, not " + describe_number(value.number));
  }
  return value.number == 0 ? 0.0 : value.number;
}

CostTable parse_cost_table(const JsonValue& table, const std::string& path) {
  require_object(table, path);
  CostTable parsed;
  for (const JsonValue& row : table.members) {
    if (row.key == kAnyKey) {
      parsed.fallback = parse_cost(row, member_path(path, row.key));
    } else {
      parse_row(row, member_path(path, row.key), parsed);
    }
    tick(64);
  }
  return parsed;
}

}  // namespace timewarp
