// The live rates of groups. The sums that they read are kept up as people move, so that reading one does not
// take a pass over the groups. Each factor's ticks come at a ceiling a little above its bound, so that a new
// bound seldom troubles the clock.
#pragma once

#include "agents/live_rates.hpp"
#include "models/group_rates.hpp"

namespace seirc {

class Pools final : LiveSums, CountListener {
 public:
  Pools(const Form& form, const GroupRates& rates, People& people);

  bool any() const { return live_.any(); }
  bool watches(int state) const { return live_.watches(state); }

  // Takes up new rates. The ceilings must then be set.
  void follow();

  // The ticks a day that each factor multiplies are added up first.
  void clear_loads();
  void add_load(int factor, int group, double ticks) { loads_[place(factor, group)].ticks += ticks; }
  // Both throw RunFailed if a factor is impossible. The second returns whether the ceilings still stand.
  void set_ceilings(double other_ticks);
  bool keep_up();

  double ceiling(int factor, int group) const { return ceilings_[place(factor, group)]; }
  bool stands(int factor, int group, Random& random) {
    return live_.exceeds(factor, pool_of_[group], random.uniform() * ceiling(factor, group));
  }

 private:
  struct Tally {
    double value = 0;
    double heaviest = 0;  // of its weights
    Interval range;
  };
  struct Term {
    int sum, weight;
  };

  double value(int sum, int pool) const override { return std::max(tally(sum, pool).value, 0.0); }
  Interval range(int sum, int pool) const override { return tally(sum, pool).range; }
  bool set_ranges(double narrowing) override;
  bool count_changed(int cell, std::int64_t change) override;

  std::vector<std::uint64_t> inputs_of(int group) const;
  void count_again();
  std::size_t place(int factor, int group) const {
    return pool_of_[group] * factors_.size() + number_of_[factor];
  }
  const Tally& tally(int sum, int pool) const {
    return tallies_[pool * by_pool_.size() + place_of_sum_[sum]];
  }
  Tally& tally_of(int place, int group) {
    return tallies_[by_pool_[place] * pool_of_[group] * by_pool_.size() + place];
  }

  const Form& form_;
  const GroupRates& rates_;
  People& people_;
  LiveRates live_{form_, *this};
  std::vector<int> pool_of_;              // each group
  std::vector<int> factors_, number_of_;  // among them, of each result

  // A sum that is only added up over the groups is kept whole, in pool 0.
  std::vector<int> place_of_sum_;
  std::vector<std::uint8_t> by_pool_;     // of each place
  std::vector<std::vector<Term>> terms_;  // of each state, with the places of their sums
  std::vector<Tally> tallies_;            // [pool][place]
  bool outgrown_ = false;

  std::vector<LiveRates::Load> loads_;  // [pool][factor]
  std::vector<double> ceilings_;        // likewise
  double most_waste_ = 0;
};

}  // namespace seirc
