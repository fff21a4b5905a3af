#include "core/eddc/script_writer.hpp"

namespace timewarp {
namespace {

double replacement_cost(const LetterCosts& costs, Letter from, Letter to) {
  if (from == ScriptWriter::kNothing) return costs.ins(to);
  return to == ScriptWriter::kNothing ? costs.del(from) : costs.mut(from, to);
}

}  // namespace

void ScriptWriter::write(EditOp op, std::int64_t position, Letter letter, double cost) {
  out_.push_back({position, alphabet_.model().distance_of(cost), letter, op});
  tick(8);
}

void ScriptWriter::write_replacement(std::int64_t position, Letter from, Letter to) {
  const EditOp op = from == kNothing ? EditOp::ins : to == kNothing ? EditOp::del : EditOp::mut;
  write(op, position, op == EditOp::del ? from : to, replacement_cost(given_, from, to));
}

// Dijkstra's algorithm, run backwards from `to` so that the links lead forwards.
Vector<Letter> ScriptWriter::cheapest_path(Letter from, Letter to) const {
  struct Waypoint {
    Letter letter;
    bool settled = false;
    double cost = kInfinity;
    const Waypoint* next = nullptr;
  };
  Vector<Waypoint> nodes{{from}, {to}};
  for (Letter letter = kNothing; letter < waypoints(); ++letter) {
    if (letter != from && letter != to) nodes.push_back({letter});
  }
  nodes[1].cost = 0;
  for (Waypoint* nearest = &nodes[1]; nearest != nodes.data();) {
    nearest->settled = true;
    const Waypoint* const reached = std::exchange(nearest, nodes.data());
    for (Waypoint& node : nodes) {
      if (node.settled) continue;
      const double cost = replacement_cost(given_, node.letter, reached->letter) + reached->cost;
      if (cost < node.cost) {
        node.cost = cost;
        node.next = reached;
      }
      if (node.cost < nearest->cost) nearest = &node;
    }
    tick(std::ssize(nodes));
  }
  Vector<Letter> path;
  for (const Waypoint* node = nodes[0].next; node != nullptr; node = node->next)
    path.push_back(node->letter);
  return path;
}

void ScriptWriter::replace(std::int64_t position, Letter from, Letter to) {
  if (from == to) return;
  if (replacement_cost(given_, from, to) <= replacement_cost(closed_, from, to)) {
    return write_replacement(position, from, to);
  }
  for (const Letter next : cheapest_path(from, to)) {
    write_replacement(position, std::exchange(from, next), next);
  }
}

void ScriptWriter::copy(Side side, std::int64_t position, Letter letter) {
  const bool grows = side == Side::target;
  Letter via = letter;
  double best = given_.copy(side, letter);
  for (Letter other = kNothing; other < waypoints(); ++other) {
    const double cost = other == kNothing
                            ? closed_.add(side, letter)
                            : closed_.change(side, letter, other) + given_.copy(side, other) +
                                  2 * closed_.change(side, other, letter);
    if (cost < best) {
      best = cost;
      via = other;
    }
  }
  tick(waypoints());
  if (via == kNothing)
    return replace(position, grows ? kNothing : letter, grows ? letter : kNothing);
  replace(position, letter, via);
  if (!grows) replace(position + 1, letter, via);
  write(grows ? EditOp::dup : EditOp::cont, position, via, given_.copy(side, via));
  replace(position, via, letter);
  if (grows) replace(position + 1, via, letter);
}

}  // namespace timewarp
