#include "core/dtw/frontier/frontier.hpp"

#include <cassert>
#include <limits>
#include <variant>

#include "core/costs/rounding.hpp"
#include "core/dtw/frontier/piece_frontier.hpp"

namespace timewarp {
namespace {

// Where costs must be rounded, the unit leaves room in 128 bits for paths of 2^32 cells and for
// costs 2^12 times larger. A unit can be made finer later, but not coarser.
constexpr int kExpectedLengthBits = 32;
constexpr int kSpareBits = 12;

static_assert(kSumBits<Int128> == kFastSumBits);

// The column in a type that is no narrower, and a unit `shift` digits finer.
template <typename To, typename From>
PieceColumn<To> rescaled(const PieceColumn<From>& from, int shift) {
  PieceColumn<To> to;
  if constexpr (sizeof(To) >= sizeof(From)) {
    const auto convert = [&](const From& value) -> To {
      tick(kStepWork<To>);
      if (value == 0) return 0;
      return value == kDead<From> ? kDead<To> : static_cast<To>(value) * (To{1} << shift);
    };
    for (const auto& entry : from.entries) {
      to.entries.push_back(
          {entry.run, convert(entry.first), convert(entry.last), entry.begin, entry.end});
    }
    for (const Ramp<From>& ramp : from.used_ramps()) {
      to.ramps.push_back({ramp.length, convert(ramp.slope)});
    }
  }
  return to;
}

// Appends the cells of `piece` that are within a finite limit.
void append_live(Piece piece, double limit, Vector<Piece>& out) {
  if (!(piece.first <= limit)) return;
  if (piece.length > 1 && !(piece.last() <= limit)) {
    std::int64_t live = 1;
    for (std::int64_t step = std::int64_t{1} << bits_of(piece.length); step > 0; step /= 2) {
      if (live + step <= piece.length && piece.at(live + step - 1) <= limit) live += step;
    }
    piece.length = live;
  }
  if (piece.length == 1) piece.slope = 0;
  out.push_back(piece);
}

// Equal slopes are merged first, so that the pieces depend on the sums alone.
template <typename Int>
void append_edge(const Edge<Int>& edge, std::int64_t start, int unit, double limit,
                 Vector<Piece>& out) {
  if (edge.first == kDead<Int>) return;
  Int first = edge.first;
  Ramp<Int> pending{1, edge.ramps.empty() ? Int{0} : edge.ramps.front().slope};
  const auto flush = [&] {
    const double slope = std::max(from_fixed(pending.slope, unit), 0.0);
    append_live({start, pending.length, from_fixed(first, unit), slope}, limit, out);
  };
  for (const Ramp<Int>& ramp : edge.ramps) {
    tick(kStepWork<Int>);
    if (ramp.slope == pending.slope) {
      pending.length += ramp.length;
      continue;
    }
    flush();
    start += pending.length;
    first += pending.slope * (pending.length - 1) + ramp.slope;
    pending = ramp;
  }
  flush();
}

// Cuts pieces at the ends of runs. Within a run, all cells after a dead one are dead.
template <typename Int>
PieceColumn<Int> column_of(const BlockRows& rows, std::span<const Piece> pieces, int unit) {
  PieceColumn<Int> column;
  std::int64_t run = 0;
  std::int64_t covered = -1;  // the row after the latest cell taken
  Int sum = 0;                // in that cell
  for (const Piece& piece : pieces) {
    const Int slope = piece.length > 1 ? to_fixed<Int>(piece.slope, unit) : Int{0};
    for (std::int64_t row = piece.start, end = 0; row < piece.start + piece.length; row = end) {
      for (; rows.starts[run + 1] <= row; ++run) tick();
      tick(kStepWork<Int>);
      end = std::min(piece.start + piece.length, rows.starts[run + 1]);
      const Int first = to_fixed<Int>(piece.first, unit) + slope * (row - piece.start);
      if (row == rows.starts[run]) {
        column.entries.push_back({run, first, kDead<Int>, column.ramps.size(), 0});
      } else if (row == covered) {
        column.ramps.push_back({1, first - sum});
      } else {
        continue;
      }
      if (end - row > 1) column.ramps.push_back({end - row - 1, slope});
      sum = first + slope * (end - row - 1);
      covered = end;
      column.entries.back().end = column.ramps.size();
      if (end == rows.starts[run + 1]) column.entries.back().last = sum;
    }
  }
  return column;
}

}  // namespace

// Chooses the unit and the width of the numbers. The choice follows from the runs alone, never
// from the limit, and changing it loses nothing.
class Frontier::State {
 public:
  State(const CellCost& cost, std::span<const Run> runs, const FrontierOptions& options)
      : rows_(cost, runs, options.band, options.free_start),
        limit_(std::min(options.limit, std::numeric_limits<double>::max())),
        flat_pieces_(options.flat_pieces),
        pieces_(PieceFrontier<std::int64_t>(rows_, {unit_, limit_}, flat_pieces_, {})) {
    assert(!options.free_start || options.band.is_open());
    if (options.sum_digits) {
      refine(options.sum_digits->bottom, options.sum_digits->top);
      return;
    }
    cost_range_.emplace(cost);
    for (const double symbol : rows_.symbols) row_range_.include(cost, symbol);
  }

  void resume(std::int64_t columns, std::span<const Piece> pieces) {
    assert(cost_range_ && rows_.band.is_open());

    Digits digits;
    Vector<Piece> live;
    std::int64_t row = 0;
    bool valid = columns >= 0 && columns <= kMaxLength && (columns > 0 || pieces.empty());
    for (const Piece& piece : pieces) {
      valid = valid && piece.start >= row && piece.length >= 1 &&
              piece.length <= rows_.length() - piece.start && piece.first >= 0 && piece.slope >= 0;
      if (!valid) break;
      row = piece.start + piece.length;
      append_live(piece, std::numeric_limits<double>::max(), live);
      tick(4);
    }
    if (!valid) throw Error(ErrorCode::corrupt_value, "stored column does not fit its series");
    for (const Piece& piece : live) {
      digits.include(piece.first);
      digits.include(piece.slope);
      digits.include(piece.last());
      tick(4);
    }
    columns_ = columns;
    resumed_top_ = digits.top + 1;
    unit_ = digits.bottom;
    cost_top_ = kFinestUnit;
    length_bits_ = 0;
    rebuild(resumed_top_ - unit_,
            [&](auto zero) { return column_of<decltype(zero)>(rows_, live, unit_); });
  }

  void advance(Run run) {
    assert(run.length >= 1);

    if (cost_range_) make_room(run);
    std::visit([&](auto& held) { held.advance(columns_, run); }, pieces_);
    run_start_ = columns_;
    columns_ += run.length;
  }

  [[nodiscard]] std::int64_t columns() const { return columns_; }

  [[nodiscard]] bool dead() const {
    return !rows_.free_start && columns_ > 0 &&
           std::visit([](const auto& held) { return held.empty(); }, pieces_);
  }

  std::span<const Piece> bottom_row() {
    bottom_.clear();
    const std::int64_t start = std::max(run_start_, rows_.length() - 1 + rows_.band.low);
    std::visit([&](auto& held) { append_edge(held.bottom(), start, unit_, limit_, bottom_); },
               pieces_);
    return bottom_;
  }

  Vector<Piece> last_column() {
    Vector<Piece> pieces;
    const std::int64_t first_in_band = columns_ - 1 - rows_.band.high;
    std::visit(
        [&](auto& held) {
          const auto& column = held.column();
          for (const auto& entry : column.entries) {
            append_edge(column.edge(entry), std::max(rows_.starts[entry.run], first_in_band), unit_,
                        limit_, pieces);
            tick(16);
          }
        },
        pieces_);
    return pieces;
  }

  [[nodiscard]] double last_cell() const {
    const double sum = std::visit([](const auto& held) { return held.last_cell(); }, pieces_);
    return sum <= limit_ ? sum : kInfinity;
  }

 private:
  // Makes the unit fine enough for the costs of `run`, and the numbers wide enough for its sums.
  void make_room(Run run) {
    SymbolRange column;
    column.include(rows_.cost, run.value);
    const Digits costs = cost_range_->digits(row_range_, column);
    cost_top_ = std::max(cost_top_, costs.top);
    // With a free start, a block's first cell is never above the sum straight down its column.
    const std::int64_t cells =
        rows_.length() + run.length + (rows_.free_start ? rows_.length() : columns_);
    length_bits_ = std::max(length_bits_, bits_of(cells));

    int unit = std::min(unit_, costs.bottom);
    const int roomy =
        cost_top_ + std::max(length_bits_, kExpectedLengthBits) + kSpareBits - kSumBits<Int128>;
    if (costs.bottom < std::min(unit_, roomy)) {
      // Whole costs stay exact whatever else happens.
      const int needed =
          std::min(Binary(least_cost(run.value)).top() - 1 - rounding::kLeastCostDigits, 0);
      unit = std::min(unit_, std::max(costs.bottom, std::min(roomy, needed)));
    }
    refine(unit, std::max(cost_top_ + length_bits_, resumed_top_) + 1);
  }

  double least_cost(double symbol) {
    if (sorted_symbols_.empty()) {
      sorted_symbols_ = rows_.symbols;
      std::sort(sorted_symbols_.begin(), sorted_symbols_.end(), [](double x, double y) {
        tick();
        return x < y;
      });
    }
    return cost_range_->least_positive(sorted_symbols_, symbol);
  }

  // Moves to a unit that is no coarser, and to numbers that hold sums below 2^top.
  void refine(int unit, int top) {
    if (unit == unit_ && top - unit <= sum_bits_) return;
    const int shift = unit_ - unit;
    unit_ = unit;
    rebuild(std::max(top - unit, sum_bits_), [&](auto zero) {
      return std::visit([&](auto& held) { return rescaled<decltype(zero)>(held.column(), shift); },
                        pieces_);
    });
  }

  // `make_column` takes a zero of the type that was chosen.
  template <typename MakeColumn>
  void rebuild(int bits, MakeColumn make_column) {
    const auto use = [&](auto zero) {
      pieces_ =
          PieceFrontier<decltype(zero)>(rows_, {unit_, limit_}, flat_pieces_, make_column(zero));
      sum_bits_ = kSumBits<decltype(zero)>;
    };
    if (bits <= kSumBits<std::int64_t>) {
      use(std::int64_t{0});
    } else if (bits <= kSumBits<Int128>) {
      use(Int128{0});
    } else if (bits <= kSumBits<Int192>) {
      use(Int192{0});
    } else {
      use(WideInt{0});
    }
  }

  BlockRows rows_;
  double limit_;
  std::int64_t flat_pieces_;
  std::optional<CostRange> cost_range_;  // unless the caller has chosen the unit
  SymbolRange row_range_;
  Vector<double> sorted_symbols_;  // made when first needed

  // Powers of two: the unit, and bounds on the costs, path lengths and resumed sums so far.
  int unit_ = Digits().bottom;
  int cost_top_ = kFinestUnit;
  int length_bits_ = 0;
  int resumed_top_ = kFinestUnit;
  int sum_bits_ = kSumBits<std::int64_t>;
  std::variant<PieceFrontier<std::int64_t>, PieceFrontier<Int128>, PieceFrontier<Int192>,
               PieceFrontier<WideInt>>
      pieces_;

  std::int64_t run_start_ = 0;
  std::int64_t columns_ = 0;
  Vector<Piece> bottom_;
};

Frontier::Frontier(const CellCost& cost, std::span<const Run> rows, const FrontierOptions& options)
    : state_(std::make_unique<State>(cost, rows, options)) {}
Frontier::Frontier(Frontier&&) noexcept = default;
Frontier& Frontier::operator=(Frontier&&) noexcept = default;
Frontier::~Frontier() = default;

void Frontier::resume(std::int64_t columns, std::span<const Piece> column) {
  state_->resume(columns, column);
}
void Frontier::advance(Run run) { state_->advance(run); }
std::int64_t Frontier::columns() const { return state_->columns(); }
bool Frontier::dead() const { return state_->dead(); }
std::span<const Piece> Frontier::bottom_row() { return state_->bottom_row(); }
Vector<Piece> Frontier::last_column() { return state_->last_column(); }
double Frontier::last_cell() const { return state_->last_cell(); }

}  // namespace timewarp
