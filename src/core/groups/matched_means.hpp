// For each element of a reference, the mean of the elements that paths match to it.
//
// Neighbours that have been matched alike share one piece, so time and memory follow the runs
// that the paths cross, and not the reference's length.
#pragma once

#include <cstdint>

#include "core/dtw/table/path.hpp"
#include "core/series/builder.hpp"

namespace timewarp {

class MatchedMeans {
 public:
  explicit MatchedMeans(int channels) : total_(channels), added_(channels), merged_(channels) {}

  // `path` aligns `series`, as its rows, with the reference. Gives the sum of its costs.
  double add(const Series& series, Alignment& path, double weight);

  // A mean of equal numbers is exactly that number. It starts afresh afterwards.
  OwnedSeries take_means();

 private:
  struct Tally {
    double sum;
    double only;  // the one number that was added, or NaN if they differed
  };

  struct Pieces {
    explicit Pieces(int channel_count) : channels(channel_count) {}

    void clear();
    // A piece that nothing is matched to yet.
    void open(std::int64_t end);
    void add_to_last(double count, int channel, Tally tally);

    int channels;
    Vector<std::int64_t> ends;
    Vector<double> counts;
    Vector<Tally> tallies;  // `channels` a piece
  };

  void merge();

  Pieces total_;
  Pieces added_;
  Pieces merged_;
};

}  // namespace timewarp
