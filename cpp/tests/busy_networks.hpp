// One network of each kind, with a hub, people who have no neighbours, and weights of 0.
#pragma once

#include "agents/networks/networks.hpp"

namespace seirc::tests {

class BusyNetworks {
 public:
  static constexpr int kinds = 4;

  BusyNetworks(std::span<const double> sizes, std::uint32_t people, int settings_at_large) {
    // The first knows all of the next half. Those beyond have no row.
    const std::uint32_t spokes = people / 2;
    for (std::uint32_t spoke = 1; spoke <= spokes; ++spoke)
      neighbours_.push_back(spoke), weights_.push_back(spoke % 3);
    for (std::uint32_t spoke = 0; spoke <= spokes; ++spoke) first_.push_back(spokes + spoke);
    for (std::uint32_t spoke = 1; spoke <= spokes; ++spoke)
      neighbours_.push_back(0), weights_.push_back(spoke % 3);

    for (std::uint32_t person = 0; person < people; ++person) {
      clique_of_.push_back(person < people / 5 * 4 ? std::int32_t(person / 4) : -1);
      if (clique_of_.back() >= 0) members_.push_back(person);
      if (clique_of_.back() >= 0 && person % 4 == 3) first_member_.push_back(person + 1);
    }
    const Network::OfSize households[] = {{1, people - people / 5 * 3}, {3, people / 5}};

    std::vector<Network> all;
    all.push_back(Network::of_edges({first_, neighbours_}, {}));
    all.push_back(Network::of_households(households, 1));
    all.push_back(Network::of_edges({first_, neighbours_}, weights_));
    all.push_back(Network::of_cliques({first_member_, members_}, clique_of_));
    networks.emplace(std::move(all), sizes, settings_at_large);
  }

  std::optional<Networks> networks;

 private:
  std::vector<std::uint32_t> first_{0}, neighbours_, first_member_{0}, members_;
  std::vector<double> weights_;
  std::vector<std::int32_t> clique_of_;
};

}  // namespace seirc::tests
