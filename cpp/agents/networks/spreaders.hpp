// Who meets a neighbour next, at a cost that does not depend on anyone else's degree.
//
// Each person who spreads has an entry in one of several lists, by how often they meet neighbours. The clock
// takes a list for a compartment, whose seats tick at the highest rate that anyone in it has. An entry stays
// when its owner stops spreading, and is struck off at its next tick.
#pragma once

#include "agents/rule.hpp"

namespace seirc {

class Spreaders final : SpreadListener {
 public:
  explicit Spreaders(const World& world);

  // Takes up the networks' factors. The first time, it names the cases of day 0.
  void follow();

  // A person's meetings with neighbours, over their rate in `by`: the mean, the most in a list, and those for
  // each unit of their degree in a network.
  double mean_meetings() const { return mean_; }
  double most_meetings(int list) const { return bounds_[list]; }
  double per_degree(int network) const { return per_degree_[network]; }

  // No entry moves during a batch, so one that is struck off leaves a gap, which reads `anonymous`.
  void strike_off(int list, std::uint32_t place) {
    const RecordId name = people_.blank_entry(list, place);
    if (name == anonymous) return;
    names_[name - first_name].standing.word &= ~Standing::listed;
    gaps_.emplace_back(list, place);
  }
  void close_gaps() {
    for (const auto& [list, place] : gaps_) people_.close_gap(list, place);
    gaps_.clear();
  }

  const Names& names() const { return names_; }

 private:
  void spreads(RecordId name, int compartment) override;

  World world_;
  People& people_ = world_.people;
  const Networks& networks_ = *world_.networks;
  Names names_{networks_, people_.budget(), world_.random};

  std::vector<double> per_degree_, bounds_;
  double mean_ = 0;
  std::vector<std::pair<int, std::uint32_t>> gaps_;
};

}  // namespace seirc
