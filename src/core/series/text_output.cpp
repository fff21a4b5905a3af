#include "core/series/text_output.hpp"

#include <array>
#include <charconv>

#include "core/series/text_input.hpp"

namespace timewarp {
namespace {

void print_label(std::string_view label, BufferedSink& out) {
  if (is_bare_label(label)) {
    out.write(label);
    return;
  }
  out.write("\"");
  for (const char& c : label) {
    if (c == '"' || c == '\\') out.write("\\");
    out.write({&c, 1});
  }
  out.write("\"");
}

}  // namespace

void print_series(const Series& series, NumberPrinter print_number, const Sink& sink) {
  BufferedSink out(sink);
  std::array<char, kMaxNumberText> text{};
  std::string_view separator;
  out.write("[");
  for_each_run(series, [&](const Run& run) {
    out.write(std::exchange(separator, ","));
    if (series.kind() == Kind::numbers) {
      out.write({text.data(), text.data() + print_number(run.value, text.data())});
    } else if (series.kind() == Kind::channels) {
      std::string_view before = "[";
      for (const double number : series.vector_of(run.value)) {
        out.write(std::exchange(before, ","));
        out.write({text.data(), text.data() + print_number(number, text.data())});
      }
      out.write("]");
      tick(std::int64_t{8} * series.channels());
    } else {
      print_label(series.label_of(run.value), out);
    }
    if (run.length > 1) {
      out.write("*");
      out.write({text.data(), std::to_chars(text.begin(), text.end(), run.length).ptr});
    }
  });
  out.write("]");
  out.flush();
}

}  // namespace timewarp
