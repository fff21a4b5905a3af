// The one exception type of the core. The server boundary turns its code into a SQLSTATE.
#pragma once

#include <cstdint>
#include <exception>
#include <string>
#include <string_view>
#include <utility>

namespace timewarp {

enum class ErrorCode : std::uint8_t {
  malformed_text,    // 22P02
  malformed_binary,  // 22P03
  out_of_range,      // 22003
  null_value,        // 22004
  bad_argument,      // 22023
  past_limit,        // 54000
  corrupt_value,     // XX001
};

// Wording follows the server's: a short lower-case message, then whole sentences.
class Error : public std::exception {
 public:
  Error(ErrorCode code, std::string message, std::string hint = {}, std::string detail = {})
      : code_(code),
        message_(std::move(message)),
        hint_(std::move(hint)),
        detail_(std::move(detail)) {}

  [[nodiscard]] ErrorCode code() const { return code_; }
  [[nodiscard]] const char* what() const noexcept override { return message_.c_str(); }
  [[nodiscard]] const std::string& hint() const { return hint_; }
  [[nodiscard]] const std::string& detail() const { return detail_; }

 private:
  ErrorCode code_;
  std::string message_;
  std::string hint_;
  std::string detail_;
};

// Pieces of messages.
std::string describe_number(double value);
std::string describe_bytes(double bytes);
std::string in_quotes(std::string_view text);

}  // namespace timewarp
