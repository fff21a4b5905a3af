// The range operations of Boneh et al. (section 3), each in amortised logarithmic time.
//
// A stretch is a piecewise linear function on whole numbers, known by its slopes. A range is
// worked on by splitting it off, and joining it again afterwards. A value is the rise of a prefix,
// so adding a constant to a range changes only the two steps at its ends.
//
// A stretch is a splay tree of arches (see arch.hpp). A wave starts a long ray at every arch whose
// chord is steeper than the wave. Those are found through the steepest chord of each subtree and
// shot at once; each removes an arch, which pays for it. All other rays are short. They are left
// pending in the paper's add-min structure, which here is a tag on a subtree: add this to every
// slope, then lower each arch's pending rays to that.
#pragma once

#include <array>
#include <cstdint>
#include <deque>
#include <utility>

#include <boost/intrusive/splaytree_algorithms.hpp>

#include "core/dtw/frontier/arch.hpp"

namespace timewarp {

// Owns the nodes of any number of stretches.
template <typename Int>
class LazyRays {
  struct Node;

 public:
  // Null if it has no steps. A stretch that is passed by value is used up.
  using Stretch = Node*;

  static std::int64_t length(const Node* stretch) { return stretch ? stretch->length : 0; }
  static Int rise(const Node* stretch) { return stretch ? stretch->rise : Int{0}; }

  // Adds `slope` to every step: a gradient.
  static void tilt(Stretch stretch, const Int& slope) {
    if (stretch != nullptr) stretch->defer(slope, {kDead<Int>, kDead<Int>});
  }

  // Lowers the values until, walking from `From`, no step rises by more than `slope`.
  template <End From>
  void wave(Stretch& stretch, const Int& slope) {
    if (stretch == nullptr) return;
    while (stretch->steepest[From] > slope) {
      // One arch is judged without dividing.
      if (!stretch->is_leaf()) stretch->settle();
      const bool all_short = stretch->is_leaf()
                                 ? seen_from<From>(stretch->rise) <= slope * stretch->length
                                 : stretch->steepest[From] <= slope;
      if (all_short) break;
      raise(stretch, [&](const Node& node) {
        const Node* near = node.child[From];
        if (near != nullptr && near->steepest[From] > slope) return node.child[From];
        return node.chord[From] > slope ? nullptr : node.child[opposite(From)];
      });
      shoot_long_ray<From>(stretch, slope);
    }
    stretch->defer(0, {From == kLowEnd ? slope : kDead<Int>, From == kLowEnd ? kDead<Int> : slope});
  }

  // Adds `steps` at an end, with `slope` from that end.
  template <End At>
  void grow(Stretch& stretch, std::int64_t steps, const Int& slope) {
    if (stretch != nullptr) raise_end<At>(stretch).flush();
    if (stretch == nullptr || slope < stretch->arch.template slope<At>()) {
      Node* node = make();
      node->attach(opposite(At), stretch);
      stretch = node;
    }
    stretch->arch.template grow<At>(steps, slope);
    stretch->reshape();
  }

  // Removes `steps` from an end.
  template <End At>
  void drop(Stretch& stretch, std::int64_t steps) {
    while (steps > 0) {
      Arch<Int>& arch = raise_end<At>(stretch);
      if (arch.length() > steps) {
        arch.flush();
        arch.template shed<At>(steps);
        stretch->reshape();
        return;
      }
      steps -= arch.length();
      recycle(std::exchange(stretch, stretch->child[opposite(At)]));
    }
  }

  // The first `steps`, and the rest.
  std::pair<Stretch, Stretch> split(Stretch stretch, std::int64_t steps) {
    if (steps == 0) return {nullptr, stretch};
    if (steps == stretch->length) return {stretch, nullptr};
    raise(stretch, [&](const Node& node) -> Node* {
      if (steps <= length(node.child[kLowEnd])) return node.child[kLowEnd];
      steps -= length(node.child[kLowEnd]);
      if (steps <= node.arch.length()) return nullptr;
      steps -= node.arch.length();
      return node.child[kHighEnd];
    });
    if (steps == stretch->arch.length()) {
      Node* rest = std::exchange(stretch->child[kHighEnd], nullptr);
      stretch->gather();
      return {stretch, rest};
    }
    stretch->arch.flush();
    const auto part = stretch->arch.lighter_side(steps);
    if (part.end == kLowEnd) return {cut<kLowEnd>(stretch, part), stretch};
    return {stretch, cut<kHighEnd>(stretch, part)};
  }

  Stretch join(Stretch low, Stretch high) {
    if (low == nullptr || high == nullptr) return low != nullptr ? low : high;
    Arch<Int>& below = raise_end<kHighEnd>(low);
    Arch<Int>& above = raise_end<kLowEnd>(high);
    if (std::min(below.ramp_count(), above.ramp_count()) <= kMostRampsMoved) {
      below.flush();
      above.flush();
      if (-below.template slope<kHighEnd>() >= above.template slope<kLowEnd>()) {
        return below.ramp_count() < above.ramp_count() ? absorb<kLowEnd>(high, low)
                                                       : absorb<kHighEnd>(low, high);
      }
    }
    low->attach(kHighEnd, high);
    low->gather();
    return low;
  }

  // Calls visit(length, slope from that end) for each ramp, starting at an end.
  template <End From, typename Visit>
  void drain(Stretch stretch, Visit visit) {
    while (stretch != nullptr) {
      Arch<Int>& arch = raise_end<From>(stretch);
      arch.flush();
      arch.template for_each_ramp<From>(visit);
      recycle(std::exchange(stretch, stretch->child[opposite(From)]));
    }
  }

  // Starts to load three stretches that will be worked on in this order, each one pointer deeper
  // than the one after it. Inlined, or the compiler drops the call as having no effect.
  [[gnu::always_inline]] static void prefetch(const Node* first, const Node* second,
                                              const Node* third) {
    prefetch_node(third);
    if (second != nullptr) {
      second->arch.prefetch();
      for (const Node* node : second->child) prefetch_node(node);
    }
    if (first == nullptr) return;
    for (const Node* node : first->child) {
      if (node != nullptr) node->arch.prefetch();
    }
  }

  void discard(Stretch stretch) { drop<kLowEnd>(stretch, length(stretch)); }

 private:
  // Arches that are concave together are merged, which keeps the trees small, if that is cheap.
  static constexpr std::int64_t kMostRampsMoved = 64;

  struct Node {
    [[nodiscard]] bool is_leaf() const { return child[kLowEnd] == child[kHighEnd]; }

    void attach(End side, Node* node) {
      child[side] = node;
      if (node == nullptr) return;
      node->parent = this;
      node->settle();
    }

    // Applies a tag to this node, and leaves it here for those below.
    [[gnu::always_inline]] void defer(const Int& slope, const std::array<Int, 2>& rays) {
      arch.defer(slope, rays);
      chord = {chord[kLowEnd] + slope, chord[kHighEnd] - slope};
      steepest = {steepest[kLowEnd] + slope, steepest[kHighEnd] - slope};
      rise += slope * length;
      if (is_leaf()) return;
      tag_tilt += slope;
      tag_rays = {std::min<Int>(tag_rays[kLowEnd] + slope, rays[kLowEnd]),
                  std::min<Int>(tag_rays[kHighEnd] - slope, rays[kHighEnd])};
      tagged = true;
    }

    void pass_tag_down() {
      if (!tagged) return;
      for (Node* node : child) {
        if (node != nullptr) node->defer(tag_tilt, tag_rays);
      }
      clear_tag();
    }

    void clear_tag() {
      tag_tilt = 0;
      tag_rays = {kDead<Int>, kDead<Int>};
      tagged = false;
    }

    // After a change below.
    [[gnu::always_inline]] void gather() {
      length = arch.length();
      rise = arch.rise();
      steepest = chord;
      for (const Node* node : child) {
        if (node == nullptr) continue;
        length += node->length;
        rise += node->rise;
        steepest = {std::max(steepest[kLowEnd], node->steepest[kLowEnd]),
                    std::max(steepest[kHighEnd], node->steepest[kHighEnd])};
      }
    }

    // After a change to an end of a root's arch. A root changes again and again, so the first
    // slopes stand in for its chord, which is no steeper, until that is needed.
    [[gnu::always_inline]] void reshape() {
      chord = {arch.template slope<kLowEnd>(), arch.template slope<kHighEnd>()};
      settled = false;
      gather();
    }

    void settle() {
      if (settled) return;
      chord = arch.chord_slopes();
      settled = true;
      gather();
    }

    Node* parent = nullptr;  // also links the free nodes
    std::array<Node*, 2> child{};
    bool tagged = false;
    bool settled = false;
    // Of the subtree:
    std::int64_t length = 0;
    Int rise = 0;
    std::array<Int, 2> steepest{};
    Int tag_tilt = 0;
    std::array<Int, 2> tag_rays{kDead<Int>, kDead<Int>};
    // Of the node:
    std::array<Int, 2> chord{};
    Arch<Int> arch;
  };

  struct Links {
    using node = Node;
    using node_ptr = Node*;
    using const_node_ptr = const Node*;

    static Node* get_parent(const Node* of) { return of->parent; }
    static Node* get_left(const Node* of) { return of->child[kLowEnd]; }
    static Node* get_right(const Node* of) { return of->child[kHighEnd]; }
    static void set_parent(Node* of, Node* to) { of->parent = to; }
    static void set_left(Node* of, Node* to) { of->child[kLowEnd] = to; }
    static void set_right(Node* of, Node* to) { of->child[kHighEnd] = to; }
  };

  [[gnu::always_inline]] static void prefetch_node(const Node* node) {
    if (node == nullptr) return;
    for (std::size_t offset = 0; offset < sizeof(Node); offset += kCacheLine) {
      __builtin_prefetch(reinterpret_cast<const char*>(node) + offset);
    }
  }

  // Walks down until `next` gives null, and makes that node the root, without a tag.
  template <typename Next>
  [[gnu::always_inline]] void raise(Stretch& root, Next next) {
    tick(4 * kStepWork<Int>);
    root->pass_tag_down();
    if (Node* below = next(*root)) root = raise_from(root, below, next);
  }

  template <typename Next>
  [[gnu::noinline]] Node* raise_from(Node* root, Node* below, Next& next) {
    root->settle();
    path_.clear();
    path_.push_back(root);
    for (; below != nullptr; below = next(*below)) {
      below->pass_tag_down();
      path_.push_back(below);
      tick(4 * kStepWork<Int>);
    }
    return splay_path();
  }

  // Boost rotates the nodes; their sums are then made again from the bottom up.
  [[gnu::noinline]] Node* splay_path() {
    header_.parent = path_.front();
    header_.child = {path_.front(), path_.front()};
    path_.front()->parent = &header_;
    Node* const root = path_.back();
    boost::intrusive::splaytree_algorithms<Links>::splay_up(root, &header_);
    for (std::int64_t depth = std::ssize(path_) - 2; depth >= 0; --depth) {
      Node* const node = path_[depth];
      // Two steps to the same side leave the upper node below the lower one.
      if (depth > 0 && path_[depth - 1]->parent == node) path_[--depth]->gather();
      node->gather();
      tick(kStepWork<Int>);
    }
    root->gather();
    return root;
  }

  template <End At>
  [[gnu::always_inline]] Arch<Int>& raise_end(Stretch& root) {
    raise(root, [](const Node& node) { return node.child[At]; });
    return root->arch;
  }

  // From the root's arch. An arch is concave, so if both its ends are above the ray, all of it is.
  template <End From>
  void shoot_long_ray(Stretch& root, const Int& slope) {
    Node* const behind = root->child[From];
    Node* next = root;
    std::int64_t steps = 0;
    Int excess = 0;
    for (; next != nullptr; recycle(std::exchange(next, next->child[opposite(From)]))) {
      const Arch<Int>& arch = steps == 0 ? next->arch : raise_end<From>(next);
      const Int left = excess + seen_from<From>(arch.rise()) - slope * arch.length();
      if (left < 0) break;
      excess = left;
      steps += arch.length();
    }
    if (next != nullptr) {
      next->arch.flush();
      next->arch.template shoot<From>(slope, steps, excess);
    } else {
      next = make();
      next->arch.template grow<From>(steps, slope);
    }
    next->attach(From, behind);
    next->reshape();
    root = next;
  }

  // Splits off a part of the root's arch, with all that lies beyond it.
  template <End At>
  Stretch cut(Node* root, const typename Arch<Int>::Part& part) {
    Node* beyond = make();
    root->arch.template hand_over<At>(part, beyond->arch);
    beyond->attach(At, std::exchange(root->child[At], nullptr));
    beyond->reshape();
    root->reshape();
    return beyond;
  }

  // Moves the arch of `other`, which lies at that end of the root's, into it.
  template <End At>
  Stretch absorb(Node* root, Node* other) {
    other->arch.template hand_over<opposite(At)>(other->arch.whole(opposite(At)), root->arch);
    root->attach(At, other->child[At]);
    root->reshape();
    recycle(other);
    return root;
  }

  [[gnu::noinline]] Node* add_node() { return &nodes_.emplace_back(); }

  Node* make() {
    if (free_ == nullptr) return add_node();
    Node* node = std::exchange(free_, free_->parent);
    node->child = {};
    node->clear_tag();
    return node;
  }

  void recycle(Node* node) {
    node->arch.clear();
    node->parent = std::exchange(free_, node);
  }

  std::deque<Node, Allocator<Node>> nodes_;
  Node* free_ = nullptr;
  Node header_;
  Vector<Node*> path_;
};

}  // namespace timewarp
