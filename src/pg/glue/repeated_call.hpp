// The server evaluates `$1::rleseries` or `rle_znorm(other.series)` again for each row. So a
// function that makes a series keeps its last result for as long as its arguments repeat. Where
// they do not, it soon stops looking, and only tries again now and then.
#pragma once

#include <array>
#include <functional>
#include <span>

#include "pg/glue/options.hpp"

namespace timewarp::pg {

class RepeatedCall {
 public:
  // `first` tells the first argument from any other. At most two follow, passed by value.
  Datum result(FunctionCallInfo fcinfo, std::span<const std::byte> first,
               const std::function<Datum()>& compute);

 private:
  int misses_ = 0;  // in a row
  Vector<std::byte> first_;
  std::array<Datum, 2> others_{};
  Vector<std::byte> result_;  // empty if there is none
};

// The body of a strict function whose first argument has a variable length.
Datum unless_repeated(FunctionCallInfo fcinfo, const std::function<Datum()>& compute);
Datum unless_repeated(FunctionCallInfo fcinfo, std::span<const std::byte> first,
                      const std::function<Datum()>& compute);

}  // namespace timewarp::pg
