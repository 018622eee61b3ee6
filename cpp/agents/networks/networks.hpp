// All the networks of a population, and where a run keeps each person.
#pragma once

#include <bit>
#include <utility>

#include "agents/networks/network.hpp"

namespace seirc {

// A person's place in memory. It follows the first network of households, so that housemates are side by
// side.
using Address = std::uint32_t;

class Networks {
 public:
  // The spans in the networks must outlast this.
  Networks(std::vector<Network> networks, std::span<const double> group_sizes, int at_large)
      : all(std::move(networks)), settings_at_large(at_large) {
    for (double size : group_sizes) first_of_group.push_back(first_of_group.back() + std::uint32_t(size));
    double steepest = 1;
    for (const Network& network : all) {
      if (network.shuffle && !leading_) leading_ = &network;
      if (network.all_degrees > 0) steepest = std::max(steepest, network.top_degree / mean_degree(network));
    }
    lists = steps_below(8 * steepest) + 1;
  }
  Networks(const Networks&) = delete;

  const std::vector<Network> all;
  std::vector<std::uint32_t> first_of_group{0};  // by number, and one beyond
  const int settings_at_large;                   // which are numbered before the networks
  int lists;  // of spreaders: enough to reach from the highest degree to an eighth of the mean

  std::uint32_t people() const { return first_of_group.back(); }
  int settings() const { return settings_at_large + int(all.size()); }
  // After its own totals, a form has a total for each setting, a state for each list, and last Rt.
  int first_list(int states) const { return states - 1 - lists; }
  double mean_degree(const Network& network) const { return network.all_degrees / people(); }

  // A ladder with four steps to each doubling, read from the bits of a ratio of at least 1.
  static int steps_below(double ratio) { return int(std::bit_cast<std::int64_t>(ratio) >> 50) - 4 * 1023; }
  static double ratio_of(int steps) { return std::bit_cast<double>(std::int64_t(steps + 4 * 1023) << 50); }

  Address address_of(std::uint32_t number) const {
    return leading_ ? leading_->shuffle->place_of(number) : number;
  }
  std::uint32_t number_of(Address address) const {
    return leading_ ? leading_->shuffle->person_at(address) : address;
  }

  bool knows_addresses(const Network& network) const { return !leading_ || &network == leading_; }
  std::uint32_t key_in(const Network& network, Address address) const {
    if (knows_addresses(network)) return address;
    return network.shuffle ? network.shuffle->place_of(number_of(address)) : number_of(address);
  }
  Address address_in(const Network& network, std::uint32_t key) const {
    if (knows_addresses(network)) return key;
    return address_of(network.shuffle ? network.shuffle->person_at(key) : key);
  }

  int group_of(Address address) const {
    if (first_of_group.size() == 2) return 0;
    return int(std::ranges::upper_bound(first_of_group, number_of(address)) - first_of_group.begin()) - 1;
  }

  Address anyone_in(int group, Random& random) const {
    const std::uint32_t first = first_of_group[group], size = first_of_group[group + 1] - first;
    const auto drawn = std::uint32_t(first + random.below(size));
    return size == people() ? drawn : address_of(drawn);
  }

 private:
  const Network* leading_ = nullptr;
};

}  // namespace seirc
