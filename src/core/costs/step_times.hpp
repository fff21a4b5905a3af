// What one step of each algorithm takes, in nanoseconds, for all who choose between algorithms.
//
// The figures are fitted to `scripts/bench runs fit` and its relatives. They are fixed, so that a
// choice never depends on the CPU. Methods round fractions differently, so changing a figure can
// change the last bits of a stored distance.
#pragma once

namespace timewarp::step_time {

// Method dense.
inline constexpr double kFloatCell = 0.29;
inline constexpr double kTableCell = 5 * kFloatCell;      // whose cost is looked up
inline constexpr double kChannelCell = 0.5 * kFloatCell;  // more, for each of several channels
inline constexpr double kDenseElement = 10;
inline constexpr double kFreshDouble = 8;     // in an array so large that its pages are new
inline constexpr double kDensePathCell = 30;  // beyond the sweeps, for each element of a series

// Method borders.
inline constexpr double kBordersCall = 600;
inline constexpr double kBordersBlock = 55;
inline constexpr double kBordersCell = 2.2;

// A frontier.
inline constexpr double kRunsCall = 1500;
inline constexpr double kRunsBlock = 100;
inline constexpr double kRunsPiece = 11;
inline constexpr double kReadRun = 25;
inline constexpr double kRowToPieces = 60;  // to turn a column of cells into pieces
inline constexpr double kRowToCells = 4;    // and back

// The scans of a search, which were measured against the float cell.
inline constexpr double kWordCell = 0.24 * kFloatCell;
inline constexpr double kByteCell = 0.12 * kFloatCell;
inline constexpr double kExpandRow = 4 * kFloatCell;
inline constexpr double kStairBlock = 120 * kFloatCell;
inline constexpr double kStair = 48 * kFloatCell;
inline constexpr double kSearchBlock = 440 * kFloatCell;  // kRunsBlock and 2.5 pieces
inline constexpr double kLinearRun = 120 * kFloatCell;
inline constexpr double kFeedColumn = 8 * kFloatCell;  // out of a run
inline constexpr double kFeedNumber = 3 * kFloatCell;  // out of a plain series
inline constexpr double kIdleStairs =
    140 * kFloatCell;  // a run of the text that meets no live cell
inline constexpr double kIdleFrontier = 300 * kFloatCell;
inline constexpr double kCoarseCell = 12 * kFloatCell;

// A cell of dtw_find at the usual stretch, and what a shape search spends on most windows.
inline constexpr double kFindCell = 0.5;
inline constexpr double kShapeWindow = 30;
inline constexpr double kShapeWindowCell = 0.01;

// A cell of the other elastic distances.
inline constexpr double kElasticCell = 2 * kFloatCell;

// Edit distance.
inline constexpr double kEditCell = 0.4;
inline constexpr double kEditBitCell = 0.1;
inline constexpr double kEditLine = 12;    // for each row and each column
inline constexpr double kEddcSplit = 0.4;  // for each of n^3, with a few letters

// A window between its neighbours' paths, for each row and each column.
inline constexpr double kCorridorLine = 25;

// A difference table.
inline constexpr double kNewDifference = 8;
inline constexpr double kChangedDifference = 7;
inline constexpr double kDifferenceLine = 3;  // for each row and each column, in an update

}  // namespace timewarp::step_time
