#include "core/series/channels.hpp"

#include "core/series/binary.hpp"
#include "core/series/change.hpp"
#include "core/series/operations.hpp"
#include "core/series/transforms.hpp"
#include "support/reference_dtw.hpp"

namespace timewarp::testing {
namespace {

TEST(Channels, ComeBackFromTextBinaryAndTheirParts) {
  for_all(300, [] {
    const std::vector<Values> palette = pick_palette(5, pick_flag());
    const Values symbols = pick_symbols(pick(1, 60), 5, pick_flag() ? 1 : 300);
    const OwnedSeries stored = vectors(palette, symbols);
    const Series series = stored.view();
    EXPECT_TRUE(same_series(parsed(printed(series)).view(), series));

    std::string message;
    const auto unconverted = [](std::string_view label) { return label; };
    send_series(series, unconverted, [&](std::string_view bytes) { message += bytes; });
    SeriesBuilder received;
    receive_series(message, unconverted, received);
    EXPECT_TRUE(same_series(OwnedSeries(received).view(), series));

    std::vector<OwnedSeries> parts(series.channels());
    std::vector<Series> views;
    for (int channel = 0; channel < series.channels(); ++channel) {
      parts[channel] = channel_of(series, channel);
      Values expected;
      for (const double symbol : symbols)
        expected.push_back(palette[static_cast<int>(symbol)][channel]);
      EXPECT_EQ(expanded(views.emplace_back(parts[channel].view())), expected);
    }
    SeriesBuilder zipped;
    zip(views, zipped);
    EXPECT_TRUE(same_series(OwnedSeries(zipped).view(), series));
  });
}

TEST(Channels, AreOrderedAndEditedElementByElement) {
  for_all(500, [] {
    std::vector<Values> palette = pick_palette(4, true);
    std::sort(palette.begin(), palette.end());
    const Values a = pick_symbols(pick(1, 12), 4, 3);
    Values b(a.begin(), a.begin() + pick(0, std::ssize(a)));
    const Values more = pick_symbols(pick(0, 5), 4, 3);
    SeriesBuilder spliced;
    splice(vectors(palette, a).view(), std::ssize(b) + 1, kMaxLength, vectors(palette, more).view(),
           spliced);
    b.insert(b.end(), more.begin(), more.end());
    const OwnedSeries edited(spliced);
    EXPECT_TRUE(same_series(edited.view(), vectors(palette, b).view()));
    EXPECT_EQ(compare(vectors(palette, a).view(), edited.view()),
              compare(numbers(a).view(), numbers(b).view()));
    EXPECT_EQ(find_change(vectors(palette, a).view(), edited.view()),
              find_change(numbers(a).view(), numbers(b).view()));
  });
}

TEST(Derivative, FollowsItsFormula) {
  for_all(300, [] {
    const Values values = pick_values(12, 5);
    Values expected;
    for (std::size_t at = 1; at + 1 < values.size(); ++at) {
      expected.push_back(((values[at] - values[at - 1]) + (values[at + 1] - values[at - 1]) / 2) /
                         2);
    }
    SeriesBuilder slopes;
    differentiate(numbers(values).view(), slopes);
    EXPECT_EQ(expanded(OwnedSeries(slopes).view()), expected);
  });
}

}  // namespace
}  // namespace timewarp::testing
