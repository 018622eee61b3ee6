#include "runtime/gradual.hpp"

#include <algorithm>
#include <cmath>

namespace seirc {

void GradualChanges::clear() {
  all_.clear();
  owners_.clear();
  next_day_ = never;
}

void GradualChanges::begin(const Intervention& intervention, const Change& change, int place, double day,
                           std::span<const double> numbers, bool takes_over) {
  owners_.resize(numbers.size(), -1);
  const UnderWay begun{&intervention, place, day, numbers[place], numbers[change.slot], day};
  if (const int owner = owners_[place]; owner < 0) {
    if (takes_over) owners_[place] = int(all_.size());
    all_.push_back(begun);
  } else if (UnderWay& old = all_[owner];
             old.next_day == never || old.intervention != &intervention || old.to != begun.to) {
    old = begun;
  } else {
    return;
  }
  next_day_ = day;
}

void GradualChanges::end(int place) {
  if (owners_.empty() || owners_[place] < 0) return;
  // At worst the next day stays too early, and is a stop at which nothing happens.
  all_[owners_[place]].next_day = never;
}

double GradualChanges::step(UnderWay& change, std::span<const double> numbers) {
  const Intervention& item = *change.intervention;
  const std::size_t step = change.steps++;
  change.next_day = never;
  if (!item.table.empty()) {
    if (step + 1 < item.table.size()) change.next_day = item.table[step + 1].day;
    return value_of_row(item, item.table[step], change.to, numbers);
  }
  const double days = numbers[item.fade_slot], gone = double(step) * days_a_fade_step;
  if (gone >= days || change.from == change.to) return change.to;
  const double until = std::min(gone + days_a_fade_step, days);
  change.next_day = change.start + until;
  return std::lerp(change.from, change.to, (gone + until) / 2 / days);
}

void GradualChanges::find_next_day() {
  next_day_ = never;
  for (const UnderWay& change : all_) next_day_ = std::min(next_day_, change.next_day);
}

}  // namespace seirc
