// Cost tables as users write them: {"A": {"G": 1, "C": 2}, "*": 3}.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "core/runtime/memory.hpp"

namespace timewarp {

// As much of a JSON document as a cost table can use. The server has parsed the text already.
struct JsonValue {
  enum class Type : std::uint8_t { number, object, other };

  Type type = Type::other;
  String key;  // the name it has in its parent
  double number = 0;
  Vector<JsonValue> members;
};

// No cost table nests deeper; whoever builds a JsonValue may give deeper values Type::other.
inline constexpr int kMaxJsonDepth = 4;

inline constexpr std::string_view kAnyKey = "*";

struct CostTable {
  struct Entry {
    String from;
    String to;
    double cost;
  };

  // As given: an entry also holds the other way round unless that way has its own.
  Vector<Entry> entries;
  double fallback = 1;
};

// `path` says where the value stands, for errors: "costs", or member_path("costs", "mut").
CostTable parse_cost_table(const JsonValue& table, const std::string& path = "costs");

// A finite number that is not negative, or bad_argument naming `path`.
double parse_cost(const JsonValue& value, const std::string& path);

std::string member_path(const std::string& path, std::string_view key);

}  // namespace timewarp
