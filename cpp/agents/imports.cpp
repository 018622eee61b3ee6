#include "agents/imports.hpp"

#include <numeric>

namespace seirc {

Imports::Imports(const Plan& plan, std::span<const Switch> joins, People& people, Random times,
                 Random choices, Move move)
    : ports_(plan.ports), people_(people), times_(times), choices_(choices), move_(std::move(move)) {
  for (const Port& port : ports_)
    ways_.push_back(
        ways_in(plan, port, joins, [&](int state, int group) { return group * people.states + state; }));
}

void Imports::follow(const Timeline& timeline, double now) {
  rates_.clear();
  for (const Port& port : ports_) rates_.push_back(timeline[port.rate_slot]);
  const double rate = std::accumulate(rates_.begin(), rates_.end(), 0.0);
  if (rate == rate_) return;
  if (next_day_ < never) until_next_ = (next_day_ - now) * rate_;
  rate_ = rate;
  next_day_ = rate > 0 ? now + until_next_ / rate : never;
}

bool Imports::bring(const Arrival& arrival) {
  const double whole = std::floor(arrival.cases);
  const std::int64_t cases = std::int64_t(whole) + (choices_.uniform() < arrival.cases - whole);
  const std::int64_t left = count_seats(arrival.port);
  take(arrival.port, std::min(cases, left));
  return cases <= left;
}

bool Imports::bring_next() {
  int port = 0;
  for (double point = times_.uniform() * rate_;
       port + 1 < std::ssize(rates_) && (point -= rates_[port]) >= 0;)
    ++port;
  next_day_ += times_.exponential() / rate_;
  const double left = double(count_seats(port)), rate = rates_[port];
  if (choices_.uniform() * rate < left) take(port, 1);  // as import_hazard has it
  return rate <= left;
}

std::int64_t Imports::count_seats(int port) {
  ends_.assign(1, 0);
  for (const WayIn& way : ways_[port]) ends_.push_back(ends_.back() + people_.count[way.from]);
  return ends_.back();
}

// A seat that has been emptied since the count is drawn again.
void Imports::take(int port, std::int64_t cases) {
  for (std::int64_t taken = 0; cases > 0;) {
    const auto seat = std::int64_t(choices_.below(ends_.back()));
    const auto first = std::ranges::upper_bound(ends_, seat) - 1;
    const WayIn& way = ways_[port][first - ends_.begin()];
    if (seat - *first >= people_.count[way.from]) continue;
    if (!move_(way, people_.id_of(way.from, seat - *first))) return;
    --cases;
    if (2 * ++taken > ends_.back()) count_seats(port), taken = 0;
  }
}

}  // namespace seirc
