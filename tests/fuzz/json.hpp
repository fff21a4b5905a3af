// Makes a JsonValue from a fuzzer's bytes. The server parses JSON text, so the core never sees any.
#pragma once

#include <fuzzer/FuzzedDataProvider.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>

#include "core/costs/cost_table.hpp"

namespace timewarp::fuzzing {

inline JsonValue take_json(FuzzedDataProvider& bytes, int depth = 0) {
  static constexpr std::array kKeys{"a", "b",     "c", "d",   "*",   "1",   "1.0",  "2",  "-0",
                                    "0", "1e999", "",  "ins", "del", "dup", "cont", "mut"};
  JsonValue value;
  const int shape = bytes.ConsumeIntegralInRange(0, 9);
  if (shape <= 3) {
    value.type = JsonValue::Type::number;
    value.number = shape == 3 ? std::bit_cast<double>(bytes.ConsumeIntegral<std::uint64_t>())
                              : bytes.ConsumeIntegralInRange(0, 40) / (shape == 2 ? 10.0 : 1.0);
  } else if (shape < 9 && depth < kMaxJsonDepth) {
    value.type = JsonValue::Type::object;
    for (int left = bytes.ConsumeIntegralInRange(0, 6); left > 0; --left) {
      const std::string key =
          bytes.ConsumeBool() ? bytes.ConsumeRandomLengthString(4) : bytes.PickValueInArray(kKeys);
      // As in jsonb, keys are distinct.
      if (std::any_of(value.members.begin(), value.members.end(),
                      [&](const JsonValue& member) { return member.key == key.c_str(); })) {
        continue;
      }
      value.members.push_back(take_json(bytes, depth + 1));
      value.members.back().key = key.c_str();
    }
  }
  return value;
}

}  // namespace timewarp::fuzzing
