// Step t computes row i of column t - i, for every row i. Each lane holds kDepth consecutive rows,
// one a vector, so a step shifts lanes once. The top lane holds a band's first rows; the text is
// dealt out into kDepth arrays, so that the symbols of a vector's lanes lie side by side.
#include "core/search/scans/lane_scan.hpp"

#include <algorithm>
#include <limits>

#include "core/search/scans/column_feed.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/search/scans/lane_scan.simd.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "core/search/scans/lane_band-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace timewarp::HWY_NAMESPACE {
#if HWY_TARGET != HWY_SCALAR
namespace {

template <typename T>
class LaneScan final : public EndScan {
  using RowBand = LaneBand<T>;
  static constexpr int kDepth = RowBand::kDepth;
  static constexpr std::int64_t kMostSteps = 2048;

 public:
  LaneScan(const Pattern& pattern, const LaneCosts& costs)
      : costs_(costs),
        rows_(pattern.length()),
        history_((rows_ + RowBand::kHeight - 1) / RowBand::kHeight * RowBand::kHeight),
        phase_size_((2 * history_ + kMostSteps) / kDepth),
        feed_(pattern) {
    require_memory(6.0 * sizeof(T) * static_cast<double>(history_), "method dense",
                   "For a pattern with long runs, use method auto or runs.");
    refill(bands_, history_ / RowBand::kHeight, RowBand());
    refill(phases_, phase_size_ * kDepth, T{0});
    std::int64_t row = 0;
    for (const Run& run : pattern.runs()) {
      for (const std::int64_t end = row + run.length; row < end; ++row) {
        bands_[row / RowBand::kHeight].set_row(row % RowBand::kHeight, code_of(run.value), costs_);
        tick();
      }
    }
    bands_.back().end_at((rows_ - 1) % RowBand::kHeight);
  }

 private:
  static std::int64_t whole_blocks(std::int64_t steps) {
    return (steps + RowBand::kBlock - 1) / RowBand::kBlock * RowBand::kBlock;
  }

  void restart(Text& text, Window window) override {
    feed_.start(text, window, limit());
    label_count_ = feed_.has_label_bytes() ? static_cast<int>(text.series().label_count()) : 0;
    for (int label = 0; label < label_count_; ++label) {
      label_codes_[label] = code_of(text.symbol_of(label));
    }
    for (RowBand& band : bands_) band.clear();
    tick(std::ssize(bands_));
    live_bands_ = 0;
    step_ = 0;
    first_column_ = -history_;
    // Many callers want only the first few cells.
    steps_ = std::min(kMostSteps, whole_blocks(2 * rows_ + RowBand::kBlock));
  }

  bool read_on(Vector<Ends>& found) override {
    load_columns();
    // The last row of column j comes out in step j + m.
    const std::int64_t columns = feed_.columns_read();
    const std::int64_t wanted = std::min(steps_, columns + rows_ - step_);
    if (wanted <= 0) return false;
    const std::int64_t steps = whole_blocks(wanted);
    const auto most = static_cast<T>(std::min<double>(limit(), RowBand::kDead - 1));
    feed_.forget_before(step_ - rows_);
    if (run_bands(steps, most)) {
      for (std::int64_t at = 0; at < wanted; ++at) {
        if (edge_[at] <= most) feed_.report(step_ + at - rows_, edge_[at], found);
      }
    }
    step_ += steps_;
    steps_ = std::min(kMostSteps, 2 * steps_);
    return true;
  }

  // Says whether edge_ then holds the last row, and a live cell of it.
  bool run_bands(std::int64_t steps, T most) {
    // Bands above this one have left the end of the text behind.
    const std::int64_t first =
        std::max<std::int64_t>(0, step_ - feed_.columns_read()) / RowBand::kHeight;
    std::fill_n(edge_, steps, first == 0 ? T{0} : RowBand::kDead);
    bool edge_lives = first == 0;
    const std::int64_t were_live = std::exchange(live_bands_, first);
    std::int64_t band = first;
    for (; band < std::ssize(bands_) && (edge_lives || band < were_live); ++band) {
      tick();
      if (!edge_lives && !bands_[band].lives()) continue;
      const std::int64_t oldest = step_ - (band + 1) * RowBand::kHeight - first_column_;
      edge_lives = bands_[band].run(
          {&costs_, phases_.data() + oldest / kDepth, phase_size_, edge_, steps, most});
      if (bands_[band].lives()) live_bands_ = band + 1;
    }
    return edge_lives;
  }

  [[nodiscard]] T code_of(double symbol) const {
    return static_cast<T>(std::clamp<double>(symbol - costs_.lowest_symbol, 0, RowBand::kDead));
  }

  // Past the end of the text the buffer keeps older codes, whose cells are never reported.
  void load_columns() {
    if (step_ + steps_ - first_column_ > phase_size_ * kDepth) {
      const std::int64_t dropped = (step_ - history_ - first_column_) / kDepth;
      for (int phase = 0; phase < kDepth; ++phase) {
        T* const codes = phases_.data() + phase * phase_size_;
        std::copy_n(codes + dropped, history_ / kDepth, codes);
      }
      first_column_ = step_ - history_;
      tick(history_ / 8);
    }
    const std::int64_t count = label_count_ > 0 ? encode_labels() : encode_symbols();
    T* HWY_RESTRICT const out = phases_.data() + (step_ - first_column_) / kDepth;
    const std::int64_t stride = phase_size_;
    const T* HWY_RESTRICT const codes = edge_;
    for (std::int64_t at = 0; at < (count + kDepth - 1) / kDepth; ++at) {
      for (int phase = 0; phase < kDepth; ++phase) {
        out[phase * stride + at] = codes[at * kDepth + phase];
      }
    }
    tick(count);
  }

  // Both put the codes of the next columns in edge_, and return their number.
  std::int64_t encode_labels() {
    const std::span<const std::uint8_t> labels = feed_.read_labels(steps_);
    std::int64_t at = 0;
    if constexpr (sizeof(T) == 1) {
      const typename RowBand::Tag tag;
      const auto codes = hn::LoadDup128(tag, label_codes_);
      for (; label_count_ <= 16 && at + RowBand::kLanes <= std::ssize(labels);
           at += RowBand::kLanes) {
        hn::StoreU(hn::TableLookupBytes(codes, hn::LoadU(tag, &labels[at])), tag, edge_ + at);
      }
    }
    for (; at < std::ssize(labels); ++at) edge_[at] = label_codes_[labels[at]];
    return at;
  }

  std::int64_t encode_symbols() {
    double buffer[RowBand::kBlock];
    std::int64_t count = 0;
    while (count < steps_) {
      const std::span<const double> symbols = feed_.read(buffer);
      if (symbols.empty()) break;
      for (const double symbol : symbols) edge_[count++] = code_of(symbol);
    }
    return count;
  }

  LaneCosts costs_;
  std::int64_t rows_;
  std::int64_t history_;  // the rows of all bands, and so the columns that they are spread over
  std::int64_t phase_size_;
  ColumnFeed feed_;
  Vector<RowBand> bands_;
  std::int64_t live_bands_ = 0;  // none from this one on holds a live cell
  std::int64_t step_ = 0;
  std::int64_t steps_ = 0;  // of the next read_on()
  // The code of column first_column_ + q * kDepth + p is phases_[p * phase_size_ + q].
  Vector<T> phases_;
  std::int64_t first_column_ = 0;
  int label_count_ = 0;  // 0 unless labels are read in place
  T label_codes_[256] = {};
  // For each step, the cell that one band hands to the next. A 16-byte load may start at any.
  T edge_[kMostSteps + 16] = {};
};

}  // namespace
#endif

EndScan* new_lane_scan([[maybe_unused]] const Pattern& pattern,
                       [[maybe_unused]] const LaneCosts& costs, [[maybe_unused]] LaneWidth width) {
#if HWY_TARGET == HWY_SCALAR
  return nullptr;
#else
  if (width == LaneWidth::byte) return new LaneScan<std::uint8_t>(pattern, costs);
  return new LaneScan<std::uint16_t>(pattern, costs);
#endif
}

}  // namespace timewarp::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace timewarp {

HWY_EXPORT(new_lane_scan);

std::unique_ptr<EndScan> make_lane_scan(const Pattern& pattern, const LaneCosts& costs,
                                        LaneWidth width) {
  return std::unique_ptr<EndScan>(HWY_DYNAMIC_DISPATCH(new_lane_scan)(pattern, costs, width));
}

}  // namespace timewarp
#endif
