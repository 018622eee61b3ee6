// Draws the group of someone whom a person meets, as the contacts in force have it.
#pragma once

#include "agents/alias.hpp"
#include "runtime/groups.hpp"

namespace seirc {

class Contacts {
 public:
  // Contacts that may infect count each group's exposure too.
  Contacts(const Groups& groups, bool infecting) : groups_(groups), infecting_(infecting) {}

  void follow(const std::vector<double>& weights, double population) {
    AliasTable<int> table;
    cells_.clear();
    spans_.clear();
    for (int group = 0; group < groups_.count(); ++group) {
      const int first = groups_.first_pair[group], end = groups_.first_pair[group + 1];
      table.clear(end - first);
      for (int pair = first; pair < end; ++pair) {
        const int met = groups_.reached[pair];
        table.add(met, weights[pair] * (groups_.sizes[met] / population) *
                           (infecting_ ? groups_.exposure[met] : 1));
      }
      table.finish();
      spans_.push_back({table.total(), table.append_to(cells_)});
    }
  }

  // The factor on a person's meetings, which is 1 in a single population.
  double share(int group) const { return spans_[group].share; }
  int groups_met(int group) const { return int(spans_[group].cells.count); }
  AliasTable<int>::View table_of(int group) const { return spans_[group].cells.in(cells_.data()); }

 private:
  struct Span {
    double share;
    AliasTable<int>::Stored cells;
  };
  const Groups& groups_;
  bool infecting_;
  std::vector<AliasTable<int>::Cell> cells_;
  std::vector<Span> spans_;
};

}  // namespace seirc
