#include "core/series/text_input.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <string>

#include "core/runtime/error.hpp"
#include "core/series/text_escapes.hpp"
#include "core/series/text_hints.hpp"

namespace timewarp {
namespace {

constexpr std::string_view kQuoteHint =
    "Write numbers plainly, and quote a label that holds more than ASCII letters, digits and "
    "underscores. Cast an array of labels to text[] first.";

// <cctype> would follow the locale.
bool is_space(char c) { return c == ' ' || (c >= '\t' && c <= '\r'); }
bool is_digit(char c) { return c >= '0' && c <= '9'; }
bool is_letter(char c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z'); }
bool is_word_part(char c) { return is_letter(c) || is_digit(c) || c == '_'; }

bool is_word(std::string_view text, std::string_view lower_case) {
  return std::equal(text.begin(), text.end(), lower_case.begin(), lower_case.end(),
                    [](char c, char lower) { return (c | 0x20) == lower; });
}

// Like std::from_chars, which does not take a plus sign.
std::from_chars_result scan_number(std::string_view text, double& value) {
  if (text.starts_with('+') && !text.starts_with("+-")) text.remove_prefix(1);
  return std::from_chars(text.data(), text.data() + text.size(), value);
}

bool is_non_finite(std::string_view word) {
  return is_word(word, "nan") || is_word(word, "inf") || is_word(word, "infinity");
}

std::string_view trimmed(std::string_view text) {
  for (; !text.empty() && is_space(text.front()); tick()) text.remove_prefix(1);
  for (; !text.empty() && is_space(text.back()); tick()) text.remove_suffix(1);
  return text;
}

bool stands_for_missing(std::string_view word) {
  return is_word(word, "na") || is_word(word, "null") || is_word(word, "none") ||
         is_non_finite(word);
}

// Notices commas with and without a space after them in strict turns, as in [1,5, 2,5].
class CommaSpacing {
 public:
  void add(bool spaced) {
    alternates_ = alternates_ && (count_ == 0 || spaced != last_spaced_);
    last_spaced_ = spaced;
    ++count_;
  }
  [[nodiscard]] bool alternates() const { return alternates_ && count_ >= 2; }

 private:
  std::int64_t count_ = 0;
  bool last_spaced_ = false;
  bool alternates_ = true;
};

class Parser {
 public:
  Parser(std::string_view text, SeriesBuilder& out, TextEncoding encoding)
      : text_(text), out_(out), encoding_(encoding) {}

  std::optional<LikelyMistake> parse() {
    skip_space();
    const char closing = take_opening();
    if (closing == '\0') {
      parse_letters();
      return stands_for_missing(trimmed(text_)) ? std::optional(kMissingValueWord) : std::nullopt;
    }
    parse_list(
        closing, [&] { parse_run(); }, &commas_);
    skip_space();
    if (!at_end()) unexpected("the end of the input", "Write one series, in one pair of brackets.");
    const bool has_split_numbers = out_.kind() == Kind::numbers && commas_.alternates();
    return has_split_numbers ? std::optional(kCommaInNumbers) : std::nullopt;
  }

 private:
  enum class Separator : std::uint8_t { unknown, comma, space };

  [[nodiscard]] bool at_end() const { return at_ == text_.size(); }
  [[nodiscard]] char peek() const { return at_end() ? '\0' : text_[at_]; }

  template <typename Test>
  std::string_view take_while(Test test) {
    const std::size_t start = at_;
    for (; !at_end() && test(text_[at_]); ++at_) tick();
    return text_.substr(start, at_ - start);
  }

  bool skip_space() { return !take_while(is_space).empty(); }

  bool take(char wanted) {
    if (at_end() || peek() != wanted) return false;
    ++at_;
    return true;
  }

  // Gives the bracket that closes it, or 0 if there is none here.
  char take_opening() {
    const std::size_t bracket = std::string_view("[{(").find(peek());
    if (bracket == std::string_view::npos) return '\0';
    ++at_;
    return "]})"[bracket];
  }

  [[noreturn]] void fail(ErrorCode code, std::string message, std::size_t offset,
                         const std::string& cause, std::string_view hint) const {
    const std::string_view before = text_.substr(0, offset);
    const auto count = encoding_.count_characters;
    const std::int64_t position = (count != nullptr ? count(before) : std::ssize(before)) + 1;
    throw Error(code, std::move(message), std::string(hint),
                "At character " + std::to_string(position) + ": " + cause + ".");
  }

  [[noreturn]] void malformed(std::size_t offset, const std::string& cause,
                              std::string_view hint) const {
    const std::string_view better = hint_for_mistake(text_, offset);
    fail(ErrorCode::malformed_text, "invalid input syntax for type rleseries", offset, cause,
         better.empty() ? hint : better);
  }

  [[noreturn]] void unexpected(const std::string& wanted, std::string_view hint) const {
    std::string found = "a character that is not printable ASCII";
    if (at_end()) found = "the end of the input";
    if (peek() >= ' ' && peek() <= '~') found = in_quotes(text_.substr(at_, 1));
    malformed(at_, "expected " + wanted + ", found " + found, hint);
  }

  void parse_letters() {
    for (; !at_end(); skip_space()) {
      if (!is_letter(peek())) {
        unexpected(out_.kind() == Kind::empty ? "a bracket or a letter" : "a letter",
                   "Put numbers and words in brackets: [1, 2, 3]. Without brackets each ASCII "
                   "letter is a label; rle_from_text() takes any characters.");
      }
      out_.add_label(text_.substr(at_++, 1));
    }
  }

  template <typename ParseItem>
  void parse_list(char closing, ParseItem parse_item, CommaSpacing* commas) {
    Separator separator = Separator::unknown;
    skip_space();
    if (take(closing)) return;
    for (bool first = true;; first = false) {
      parse_item();
      const bool spaced = skip_space();
      if (take(closing)) return;
      if (at_end() || peek() == ']' || peek() == '}' || peek() == ')') {
        unexpected(in_quotes({&closing, 1}), "Close the series with the bracket that matches.");
      }
      const std::size_t offset = at_;
      const Separator found = take(',') ? Separator::comma : Separator::space;
      if (found == Separator::space && !spaced) {
        unexpected("a comma or white space", kQuoteHint);
      }
      if (separator != Separator::unknown && separator != found) {
        malformed(offset, "commas and white space are both used as separators",
                  "Use one separator throughout, a point for decimals, and quotes around a label "
                  "that holds spaces.");
      }
      separator = found;
      const bool spaced_after = skip_space();
      if (found == Separator::comma && commas != nullptr) commas->add(spaced_after);
      // Python prints a tuple of one as (1,).
      if (first && closing == ')' && take(closing)) return;
    }
  }

  void parse_run() {
    const std::size_t start = at_;
    if (const char closing = take_opening(); closing != '\0') return parse_vector(start, closing);
    if (peek() == '"' || peek() == '\'') {
      parse_quoted();
      add_label(start, quoted_);
      return;
    }
    if (is_letter(peek()) || peek() == '_') {
      const std::string_view word = take_while(is_word_part);
      refuse_null(start, word);
      if (!is_non_finite(word)) {
        add_label(start, word);
        return;
      }
      at_ = start;
    }
    const double value = parse_value();
    require_type(start, {Kind::numbers});
    out_.add_number(value, parse_count());
  }

  void refuse_null(std::size_t start, std::string_view word) const {
    if (!is_word(word, "null")) return;
    fail(ErrorCode::null_value, "NULL is not allowed in rleseries", start, "found NULL",
         "Leave out missing readings, or fill them in first. Quote a label of this name.");
  }

  // The channels of one element, after their opening bracket at `start`.
  void parse_vector(std::size_t start, char closing) {
    constexpr std::string_view kHint =
        "An inner list holds the 1 to 255 numbers of one element, so time comes first: [[x1, y1], "
        "[x2, y2]].";
    vector_.clear();
    const auto parse_channel = [&] {
      const std::size_t offset = at_;
      const std::string_view word = take_while(is_letter);
      refuse_null(offset, word);
      at_ = offset;
      const bool is_number = is_digit(peek()) || peek() == '-' || peek() == '+' || peek() == '.';
      if (!is_number && !is_non_finite(word)) unexpected("a number", kHint);
      if (vector_.size() == kMaxChannels)
        malformed(start, "the element has too many channels", kHint);
      vector_.push_back(parse_value());
    };
    parse_list(closing, parse_channel, nullptr);
    if (vector_.empty()) malformed(start, "the element has no channels", kHint);
    const auto channels = static_cast<int>(vector_.size());
    require_type(start, {channels == 1 ? Kind::numbers : Kind::channels, channels});
    out_.add_vector(vector_, parse_count());
  }

  void add_label(std::size_t start, std::string_view label) {
    require_type(start, {Kind::labels});
    out_.add_label(label, parse_count());
  }

  void require_type(std::size_t start, ElementType type) const {
    if (out_.kind() == Kind::empty || out_.type() == type) return;
    if (out_.kind() != Kind::labels && type.kind != Kind::labels) {
      malformed(start,
                "the number of channels changes from " + std::to_string(out_.type().channels) +
                    " to " + std::to_string(type.channels),
                "Give every element all the channels.");
    }
    malformed(start, "numbers are mixed with labels",
              "A series holds only numbers or only labels. To use a number as a label, quote it.");
  }

  double parse_value() {
    double value = 0;
    const auto [end, status] = scan_number(text_.substr(at_), value);
    if (status == std::errc::invalid_argument) {
      unexpected("a number or a label",
                 peek() == ',' || peek() == ']' || peek() == '}' || peek() == ')'
                     ? "Remove the extra comma, or fill in the missing value."
                     : kQuoteHint);
    }
    if (status != std::errc()) {
      fail(ErrorCode::out_of_range, "number is out of range for rleseries", at_,
           "the number does not fit a float8", "Scale the values.");
    }
    if (!std::isfinite(value)) {
      fail(ErrorCode::out_of_range, describe_number(value) + " is not allowed in rleseries", at_,
           "the value is not finite",
           "Leave out missing readings, or fill them in first. Quote a label of this name.");
    }
    at_ = end - text_.data();
    return value;
  }

  void parse_quoted() {
    const std::size_t start = at_;
    const char quote = text_[at_++];
    quoted_.clear();
    while (true) {
      quoted_ += take_while([quote](char c) { return c != quote && c != '\\'; });
      if (take(quote)) break;
      if (at_end()) malformed(start, "the quote is not closed", "Add the closing quote.");
      parse_escape();
    }
    if (quoted_.empty()) malformed(start, "the label is empty", "Give the empty state a name.");
  }

  void parse_escape() {
    const std::optional<Escape> escape = read_escape(text_.substr(at_));
    if (!escape) {
      malformed(
          at_, "the escape is not valid",
          R"(Write a backslash as \\. The escapes are JSON's, but a label cannot hold \u0000 )"
          "or half a surrogate pair.");
    }
    const bool converts = escape->code_point >= 0x80 && encoding_.append_character != nullptr;
    (converts ? encoding_.append_character : append_utf8)(escape->code_point, quoted_);
    at_ += escape->length;
    tick(8);
  }

  std::int64_t parse_count() {
    const std::size_t after_value = at_;
    skip_space();
    if (!take('*')) {
      at_ = after_value;
      return 1;
    }
    skip_space();
    constexpr std::string_view kHint = "Write value*count, with a whole count of at least 1.";
    const std::size_t start = at_;
    const std::string_view digits = take_while(is_digit);
    if (digits.empty()) unexpected("a count", kHint);
    if (peek() == '.' || is_letter(peek())) unexpected("a whole count", kHint);
    std::int64_t count = kMaxLength + 1;  // stays so on overflow, for the builder to refuse
    std::from_chars(digits.data(), digits.data() + digits.size(), count);
    if (count == 0) malformed(start, "the count is 0", kHint);
    return count;
  }

  std::string_view text_;
  std::size_t at_ = 0;
  SeriesBuilder& out_;
  TextEncoding encoding_;
  CommaSpacing commas_;
  String quoted_;
  Vector<double> vector_;
};

}  // namespace

std::optional<LikelyMistake> parse_series(std::string_view text, SeriesBuilder& out,
                                          TextEncoding encoding) {
  return Parser(text, out, encoding).parse();
}

std::optional<LikelyMistake> numbers_as_labels(const Series& series) {
  bool has_point = false;
  for (std::int64_t index = 0; index < series.label_count(); ++index) {
    const std::string_view label = trimmed(series.label(index));
    if (!parse_number(label)) return std::nullopt;
    has_point = has_point || label.find('.') != std::string_view::npos;
    tick(16 + std::ssize(label));
  }
  return has_point ? std::optional(kNumbersAsLabels) : std::nullopt;
}

std::optional<double> parse_number(std::string_view text) {
  double value = 0;
  const auto [end, status] = scan_number(text, value);
  if (status != std::errc() || end != text.data() + text.size() || !std::isfinite(value)) {
    return std::nullopt;
  }
  return value == 0 ? 0.0 : value;
}

bool is_bare_label(std::string_view text) {
  return !text.empty() && !is_digit(text[0]) &&
         std::all_of(text.begin(), text.end(), is_word_part) && !is_non_finite(text) &&
         !is_word(text, "null");
}

}  // namespace timewarp
