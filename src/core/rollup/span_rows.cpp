// A rollup with a row for each span.
#include "core/rollup/key_update.hpp"

namespace timewarp {
namespace {

class SpanRows {
 public:
  SpanRows(const RollupShape& shape, KeyReadings& readings, KeyRows& rows)
      : shape_(shape), readings_(readings), rows_(rows) {}

  void update(std::span<const TimeRange> touched) {
    for (auto rest = touched.begin(); rest != touched.end();) {
      TimeRange range = *rest++;
      std::optional<Time> next = reading_after(range);
      // Ranges with no untouched slot of readings between them are one.
      while (rest != touched.end() && (!next || rest->first < slot_around(*next).end)) {
        range.last = (rest++)->last;
        if (next) next = reading_after(range);
      }
      redo(range, reading_before(range), next);
    }
    write_row();
  }

 private:
  struct EditedRow {
    Time start = kBeforeAll;
    bool exists = false;
    OwnedSeries stored;
    OwnedSeries edited;
  };

  [[nodiscard]] Period slot_around(Time time) const {
    const Period span = shape_.spans.around(time);
    const Period slot = Slots{span.start, shape_.step}.around(time);
    return {slot.start, std::min(slot.end, span.end)};
  }

  // The nearest readings outside the slots of `range`.
  std::optional<Time> reading_before(TimeRange range) {
    if (range.first == kBeforeAll) return std::nullopt;
    return readings_.last_before(slot_around(range.first).start);
  }
  std::optional<Time> reading_after(TimeRange range) {
    if (range.last == kAfterAll) return std::nullopt;
    return readings_.first_from(slot_around(range.last).end);
  }

  // Computes the slots between those of `previous` and `next`, in each span that has readings, and
  // removes the rows of the touched spans that have none.
  void redo(TimeRange touched, std::optional<Time> previous, std::optional<Time> next) {
    const Period stale{previous ? slot_around(*previous).end : kBeforeAll,
                       next ? slot_around(*next).start : kAfterAll};
    Time unchecked =
        touched.first == kBeforeAll ? kBeforeAll : shape_.spans.around(touched.first).start;
    const auto remove_rows_through = [&](Time last) {
      const std::optional<Time> newest = rows_.newest();
      const TimeRange starts{unchecked, std::min(last, touched.last)};
      if (newest && starts.first <= std::min(starts.last, *newest)) rows_.remove(starts);
    };

    Resampler resampler;
    SeriesBuilder piece;
    std::optional<Period> span;
    Period part{};  // of `span`, that is stale
    const auto visit = [&](const Reading& reading) {
      if (span && reading.time >= span->end) {
        resampler.close();
        edit_row(*span, part, piece);
        span.reset();
      }
      if (!span) {
        span = shape_.spans.around(reading.time);
        remove_rows_through(span->start - 1);
        unchecked = std::max(unchecked, span->start + 1);
        part = {std::clamp(stale.start, span->start, span->end),
                std::clamp(stale.end, span->start, span->end)};
        piece = SeriesBuilder();
        resampler.open(part, shape_.step, piece);
      }
      resampler.add(reading);
    };
    readings_.read({previous.value_or(kBeforeAll), next.value_or(kAfterAll)}, visit);
    if (span) {
      resampler.close_at_last_reading();
      edit_row(*span, part, piece);
    }
    remove_rows_through(kAfterAll);
  }

  // Puts `piece` in the place of `part`.
  void edit_row(Period span, Period part, const SeriesBuilder& piece) {
    if (row_.start != span.start) {
      write_row();
      read_row(span.start);
    }
    const Series old = row_.edited.view();
    const Slots slots{span.start, shape_.step};
    const std::int64_t head = slots.count_until(part.start);
    const std::int64_t tail = slots.count_until(part.end);
    const bool has_tail = part.end < span.end;
    SeriesBuilder series;
    if (old.length() < (has_tail ? tail + 1 : head)) {
      // The row lacks slots that were to be kept: it was deleted by hand, or a write is yet to be
      // told.
      add_resampled(shape_, span, readings_, series);
    } else {
      series.reserve(old.run_count() + 2);
      series.add_series(old, 0, head);
      add_piece(shape_, piece, series);
      if (has_tail) series.add_series(old, tail);
    }
    row_.edited = OwnedSeries(series);
  }

  void read_row(Time start) {
    const bool may_exist = start <= rows_.newest().value_or(kBeforeAll);
    const std::optional<OwnedSeries> found = may_exist ? rows_.fetch(start) : std::nullopt;
    const OwnedSeries series = found.value_or(OwnedSeries());
    row_ = {.start = start, .exists = found.has_value(), .stored = series, .edited = series};
  }

  void write_row() {
    const Series series = row_.edited.view();
    if (same_series(series, row_.stored.view())) return;
    if (row_.exists) {
      rows_.replace(row_.start, row_.start, series);
    } else {
      rows_.insert(row_.start, series);
    }
  }

  const RollupShape& shape_;
  KeyReadings& readings_;
  KeyRows& rows_;
  EditedRow row_;  // written once the edits have moved on from it
};

}  // namespace

void update_span_rows(const RollupShape& shape, std::span<const TimeRange> touched,
                      KeyReadings& readings, KeyRows& rows) {
  SpanRows(shape, readings, rows).update(touched);
}

}  // namespace timewarp
