// People in groups, and who meets whom.
#pragma once

#include <span>
#include <vector>

namespace seirc {

// Where one population has 1 / N, someone in one group reaches a given person in another at weight / N, and
// infects them at that times their group's exposure.
class Groups {
 public:
  struct Contact {
    int setting, reached, reaching;
    double weight;
  };
  Groups(std::vector<double> people, std::vector<double> exposures, int setting_count,
         std::vector<Contact> contacts);

  const std::vector<double> sizes, exposure;
  const int settings;

  // The pairs that meet in any setting are numbered by the group that reaches, and then the one reached.
  std::vector<int> first_pair;  // of each group, and one beyond
  std::vector<int> reached;     // by each pair

  int count() const { return int(sizes.size()); }

  // Of each pair, with this factor on each setting.
  void weigh(std::span<const double> factors, std::vector<double>& weights) const;

  // In which setting two groups meet, given a uniform number from [0, 1).
  int setting_of(int reaching, int met, std::span<const double> factors, double uniform) const;

 private:
  struct Part {
    int setting, pair;
    double weight;
  };
  std::vector<Part> parts_;
};

}  // namespace seirc
