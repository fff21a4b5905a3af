#include "core/series/text_hints.hpp"

#include <array>

namespace timewarp {
namespace {

struct Mistake {
  std::string_view before;  // the text ends with this at the offset
  std::string_view after;   // and goes on with this
  std::string_view hint;
};

constexpr std::string_view kMinus = "Replace the Unicode minus or dash with an ASCII hyphen (-).";
constexpr std::string_view kSpace = "Replace the no-break space with a plain one, or remove it.";
constexpr std::string_view kQuote = "Replace the typographic quotes with plain ones.";
constexpr std::string_view kRepr = "Print a NumPy array with str(a.tolist()).";
constexpr std::string_view kShortened =
    "The list was shortened when it was printed. Print a NumPy array with str(a.tolist()).";
constexpr std::string_view kNested = "A series has at most two dimensions: time, then channels.";

constexpr std::array kMistakes{
    Mistake{"", ";", "Separate values with commas, and write decimals with a point: [1.5, 2.5]."},
    Mistake{"", "...", kShortened},
    Mistake{"", "\xE2\x80\xA6", kShortened},
    Mistake{"", "\xE2\x88\x92", kMinus},
    Mistake{"", "\xE2\x80\x93", kMinus},
    Mistake{"", "\xC2\xA0", kSpace},
    Mistake{"", "\xE2\x80\xAF", kSpace},
    Mistake{"", "\xE2\x80\x98", kQuote},
    Mistake{"", "\xE2\x80\x9C", kQuote},
    Mistake{"", "\xEF\xBB\xBF",
            "The input starts with a byte-order mark. Save the file without one, or give it a "
            "header line."},
    Mistake{"array", "(", kRepr},
    Mistake{"np", ".", kRepr},
    Mistake{"", "None", "Leave out missing readings, or fill them in first."},
    Mistake{"[[", "[", kNested},
    Mistake{"{{", "{", kNested},
    Mistake{"", ">", "Leave out the FASTA header line."},
};

}  // namespace

std::string_view hint_for_mistake(std::string_view text, std::size_t offset) {
  for (const Mistake& mistake : kMistakes) {
    if (text.substr(0, offset).ends_with(mistake.before) &&
        text.substr(offset).starts_with(mistake.after)) {
      return mistake.hint;
    }
  }
  return {};
}

}  // namespace timewarp
