// The baseline of bench/eddc.py: Algorithm 1 of Pinhas et al. as it is printed, on flat arrays of
// 32-bit integers, with row 1 of EDT filled in. The costs must be closed, and the strings not
// empty.
//
// Most of its time goes to cache misses in walks down a column. With -DCOLUMN_COPIES every table is
// also kept transposed, which makes a harder baseline.
#include <algorithm>
#include <climits>
#include <vector>

namespace {

#ifdef COLUMN_COPIES
constexpr bool kColumnCopies = true;
#else
constexpr bool kColumnCopies = false;
#endif

class Table {
 public:
  Table(long rows, long columns)
      : rows_(rows),
        columns_(columns),
        by_row_(rows * columns),
        by_column_(kColumnCopies ? rows * columns : 0) {}

  int operator()(long row, long column) const { return by_row_[row * columns_ + column]; }
  // The same entry, for a loop that goes down a column.
  [[nodiscard]] int down(long row, long column) const {
    return kColumnCopies ? by_column_[column * rows_ + row] : (*this)(row, column);
  }
  void set(long row, long column, int value) {
    by_row_[row * columns_ + column] = value;
    if (kColumnCopies) by_column_[column * rows_ + row] = value;
  }

 private:
  long rows_;
  long columns_;
  std::vector<int> by_row_;
  std::vector<int> by_column_;
};

struct Costs {
  int letters;
  const int* add;     // ins, or del
  const int* copy;    // dup, or cont
  const int* change;  // mut, or its transpose
};

// One table for each letter, and last the one for the empty string.
std::vector<Table> first_stage(const int* text, int n, const Costs& costs) {
  const int letters = costs.letters;
  std::vector<Table> tables(letters + 1, Table(n + 1, n + 1));
  Table& empty = tables.back();
  std::vector<int> split(letters);
  for (int i = 0; i < n; ++i) {
    empty.set(i, i + 1, costs.add[text[i]]);
    for (int a = 0; a < letters; ++a) tables[a].set(i, i + 1, costs.change[a * letters + text[i]]);
  }
  for (int j = 2; j <= n; ++j) {
    for (int i = j - 2; i >= 0; --i) {
      for (int a = 0; a < letters; ++a) {
        Table& table = tables[a];
        int best = INT_MAX;
        for (int h = i + 1; h < j; ++h) {
          const int kept = std::min(table(i, h) + empty.down(h, j), empty(i, h) + table.down(h, j));
          best = std::min(best, std::min(kept, costs.copy[a] + table(i, h) + table.down(h, j)));
        }
        split[a] = best;
      }
      empty.set(i, j, INT_MAX);
      for (int a = 0; a < letters; ++a) {
        int best = INT_MAX;
        for (int b = 0; b < letters; ++b)
          best = std::min(best, costs.change[a * letters + b] + split[b]);
        tables[a].set(i, j, best);
        empty.set(i, j, std::min(empty(i, j), costs.add[a] + best));
      }
    }
  }
  return tables;
}

}  // namespace

// `costs` holds ins, dup and mut, and then del, cont and the transpose of mut.
extern "C" int textbook_eddc(const int* s, int m, const int* t, int n, int letters,
                             const int* costs) {
  const auto costs_at = [&](const int* first) {
    return Costs{letters, first, first + letters, first + 2 * letters};
  };
  std::vector<Table> target = first_stage(t, n, costs_at(costs));
  std::vector<Table> source = first_stage(s, m, costs_at(costs + letters * (letters + 2)));
  Table ed(m + 1, n + 1);
  std::vector<Table> edt(letters, Table(m + 1, n + 1));
  for (int j = 1; j <= n; ++j) ed.set(1, j, target[s[0]](0, j));
  for (int i = 1; i <= m; ++i) ed.set(i, 1, source[t[0]](0, i));
  for (int j = 2; j <= n; ++j) {
    for (int i = 1; i <= m; ++i) {
      for (int a = 0; a < letters; ++a) {
        int best = INT_MAX;
        for (int h = 1; h < j; ++h) best = std::min(best, ed(i, h) + target[a].down(h, j));
        edt[a].set(i, j, best);
      }
      if (i == 1) continue;
      int best = INT_MAX;
      for (int a = 0; a < letters; ++a) {
        best = std::min(best, source[a](0, i) + target[a](0, j));
        for (int h = 1; h < i; ++h) best = std::min(best, edt[a].down(h, j) + source[a].down(h, i));
      }
      ed.set(i, j, best);
    }
  }
  return ed(m, n);
}
