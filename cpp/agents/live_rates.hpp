// Rates that follow the counts, by thinning once more. The sums that they read are given some leeway, within
// which each such factor has a bound. Its ticks come at the bound, and stand with the chance that leaves the
// true rate.
//
// Groups whose factors are the same make one pool. A single population is pool 0.
#pragma once

#include "agents/interval.hpp"
#include "agents/people.hpp"
#include "models/form.hpp"

namespace seirc {

// The form's sums in each pool.
class LiveSums {
 public:
  virtual double value(int sum, int pool) const = 0;
  virtual Interval range(int sum, int pool) const = 0;
  // Sets the ranges, so many times narrower than usual. Returns whether any has leeway.
  virtual bool set_ranges(double narrowing) = 0;

 protected:
  ~LiveSums() = default;
};

class LiveRates {
 public:
  LiveRates(const Form& form, LiveSums& sums);

  const std::vector<int>& steps() const { return steps_; }
  bool any() const { return !steps_.empty(); }
  bool watches(int state) const { return any() && is_watched_[state]; }

  // Takes up each pool's settled results of the arithmetic.
  void follow(std::vector<std::vector<double>> values);

  // Works out every factor. Throws RunFailed if one is impossible.
  void look();
  double value(int factor, int pool = 0) const { return values_[pool][factor]; }

  // The ticks a day that a factor multiplies.
  struct Load {
    int factor, pool;
    double ticks;
  };
  // After a look. Narrows the ranges until the bounds waste no more than `most_waste` ticks a day.
  void set_bounds(std::span<const Load> loads, double most_waste);
  double bound(int factor, int pool = 0) const { return ranges_[pool][factor].high; }

  // Whether a factor is above `needed` just now.
  bool exceeds(int factor, int pool, double needed);

 private:
  bool bound_over_ranges();
  template <class Number, class Sum>
  int work_out(std::vector<std::vector<Number>>& results, const Sum& sum) const;

  const Form& form_;
  LiveSums& sums_;
  std::vector<int> steps_;
  std::vector<bool> is_watched_;
  std::vector<std::vector<double>> values_;
  std::vector<std::vector<Interval>> ranges_;
};

// Those of a single population, where each count that is read gets a floor as well as a room.
class CountSums final : public LiveSums {
 public:
  // `values` are the results of the form's arithmetic, which the caller keeps settled.
  CountSums(const Form& form, const std::vector<double>& values, People& people);

  LiveRates rates;

  double value(int sum, int) const override { return add_up(sum, people_.count); }
  Interval range(int sum, int) const override {
    return {add_up(sum, people_.floor), add_up(sum, people_.room)};
  }
  bool set_ranges(double narrowing) override;

 private:
  double add_up(int sum, const std::vector<std::int64_t>& counts) const {
    return form_.sum(sum, values_, [&](int state) { return counts[state]; });
  }

  const Form& form_;
  const std::vector<double>& values_;
  People& people_;
  std::vector<int> watched_;
};

}  // namespace seirc
