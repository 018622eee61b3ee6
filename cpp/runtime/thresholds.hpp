// Which of a run's thresholds have been crossed. An engine only says what each gauge reads.
#pragma once

#include <limits>
#include <span>
#include <vector>

#include "runtime/plan.hpp"

namespace seirc {

inline constexpr double never = std::numeric_limits<double>::infinity();

// A fall is a rise of the negated quantity, so every threshold fires as its gauge rises above a level. Each
// gauge keeps its levels in order, and its last reading says which of them have been passed.
class Thresholds {
 public:
  // Keeps `head_starts` up to date for as long as the run lasts.
  void start(const Plan& plan, std::span<const double> row, std::vector<HeadStart>& head_starts);

  double reading(int gauge) const { return gauges_[gauge].reading; }
  // Crosses nothing.
  void set_reading(int gauge, double value) { move_reading(gauges_[gauge], value, -never); }
  // Queues the thresholds between the last reading and this one that count on `day`.
  void observe(int gauge, double value, double day);

  // The lowest level in [low, high) that counts on `day`, or `never`.
  double first_level(int gauge, double low, double high, double day) const;
  // From the reading to the nearest level, on either side.
  double clearance(int gauge) const;
  // The first day after `day` on which a threshold starts to count, or `never`.
  double next_opening(double day) const;

  bool any_crossed() const { return !crossed_.empty() || !queue_.empty(); }
  // Those crossed together come in the order listed, and before any that their changes go on to cross.
  int take_crossed();

 private:
  struct Mark {
    double level;
    double opens;
    int intervention;
    int head_start;
    bool once;
    bool spent = false;

    bool counts_on(double day) const { return opens <= day && !spent; }
  };
  struct Gauge {
    std::vector<Mark> marks;
    double reading = -never;
  };

  void move_reading(Gauge& gauge, double value, double day);

  std::vector<HeadStart>* head_starts_ = nullptr;
  std::vector<Gauge> gauges_;
  std::vector<double> openings_;
  std::vector<int> crossed_;
  std::vector<int> queue_;  // last first
};

}  // namespace seirc
