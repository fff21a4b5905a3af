// One decoded cost table for all the call sites that are given the same jsonb, as the sites of a
// partitioned table are. It lives for as long as one of them holds it.
#pragma once

#include <algorithm>
#include <memory>
#include <optional>
#include <vector>

#include "pg/glue/datums.hpp"

namespace timewarp::pg {

// `decode` gives a T. A NULL argument is a table too.
template <typename T, typename Decode>
std::shared_ptr<T> shared_costs(std::optional<Datum> costs, Decode decode) {
  struct Decoded {
    Vector<std::byte> source;
    T value;
  };
  static auto& known = *new std::vector<std::weak_ptr<Decoded>>;
  std::erase_if(known, [](const auto& table) { return table.expired(); });

  const std::span<const std::byte> source =
      costs ? bytes_of(detoast(*costs)) : std::span<const std::byte>();
  for (const std::weak_ptr<Decoded>& table : known) {
    const std::shared_ptr<Decoded> held = table.lock();
    if (same_bytes(held->source, source)) return {held, &held->value};
  }
  const std::shared_ptr<Decoded> made(new Decoded{{source.begin(), source.end()}, decode()});
  known.push_back(made);
  return {made, &made->value};
}

}  // namespace timewarp::pg
