#include "core/edit/edit_distance.hpp"

#include "core/edit/edit_sweep.hpp"
#include "support/reference_eddc.hpp"

namespace timewarp::testing {
namespace {

TEST(EditDistance, AgreesWithThePlainTable) {
  for_all(120, [] {
    const auto alphabet = static_cast<int>(pick(1, 6));
    const EditCostTable table =
        pick_flag() ? EditCostTable() : pick_edit_costs(alphabet, pick_style()).table;
    const int longest_run = pick_flag() ? 2 : 40;
    const OwnedSeries source =
        letters(pick_symbols(pick(0, pick_flag() ? 10 : 150), alphabet, longest_run));
    const OwnedSeries target =
        letters(pick_symbols(pick(0, pick_flag() ? 10 : 150), alphabet, longest_run));
    EditCosts costs(table);
    const Alphabet known(costs, source.view(), target.view());
    const Vector<Letter> columns = expand(known.encode(target.view()));
    Values row{0};
    for (const Letter b : columns) row.push_back(row.back() + known.costs().ins(b));
    for (const Letter a : expand(known.encode(source.view()))) {
      double diagonal = std::exchange(row[0], row[0] + known.costs().del(a));
      for (std::size_t j = 1; j < row.size(); ++j) {
        const Letter b = columns[j - 1];
        diagonal = std::exchange(
            row[j], std::min({diagonal + known.costs().mut(a, b), row[j] + known.costs().del(a),
                              row[j - 1] + known.costs().ins(b)}));
      }
    }
    on_each_target([&] {
      ASSERT_TRUE(close_to(edit_distance(costs, source.view(), target.view()),
                           known.model().distance_of(row.back())));
    });

    // A column can be taken up again part of the way across.
    const Vector<Letter> rows = expand(known.encode(source.view()));
    Vector<double> column = first_edit_column(known.model(), rows);
    const std::int64_t cut = pick(0, std::ssize(columns));
    advance_edit_column(known.model(), rows, std::span(columns).first(cut), column);
    advance_edit_column(known.model(), rows, std::span(columns).subspan(cut), column);
    ASSERT_TRUE(close_to(column.back(), row.back()));
  });
}

}  // namespace
}  // namespace timewarp::testing
