#include "agents/strangers.hpp"

#include <algorithm>

namespace seirc {
namespace {

constexpr double largest_mean = 500;  // whose exponential is finite, with room to spare

std::int64_t cap_for(std::int64_t count) { return count + std::int64_t(People::usual_spare(double(count))); }

}  // namespace

Strangers::Strangers(const Form& form, const Groups& groups, People& people, Random& random)
    : contacts(groups, false),
      groups_(groups),
      people_(people),
      random_(random),
      uncounted_(form.rt()),
      containing_(form.size()),
      caps_(people.always_one, People::endless_room) {
  for (const Form::Tracing& tracing : form.tracings) {
    std::vector<Source>& sources = sources_.emplace_back();
    for (const Form::Trace& trace : tracing)
      sources.push_back(
          {&trace, std::ranges::none_of(trace.moves, [](Switch move) { return move.from == move.to; })});
    for (Source& source : sources)
      for (const Switch& move : source.trace->moves)
        if (source.trace->strangers != none) containing_[move.from].push_back(&source);
  }
}

void Strangers::set_caps() {
  for (int base = 0; base < people_.always_one; base += people_.states)
    for (int state = 0; state < people_.states; ++state)
      if (!containing_[state].empty()) caps_[base + state] = cap_for(people_.count[base + state]);
  for (std::vector<Source>& sources : sources_)
    for (Source& source : sources) {
      source.share = 0;
      for (int group = 0; source.trace->strangers != none && group < groups_.count(); ++group)
        widen(source, group);
    }
}

void Strangers::raise_cap(int cell) {
  if (people_.count[cell] <= caps_[cell]) return;
  caps_[cell] = cap_for(people_.count[cell]);
  for (Source* source : containing_[cell % people_.states]) widen(*source, cell / people_.states);
}

// With one more, for rounding.
void Strangers::widen(Source& source, int group) const {
  double most = 1;
  for (const Switch& move : source.trace->moves) most += double(caps_[group * people_.states + move.from]);
  if (groups_.sizes[group] > 0)
    source.share = std::max(source.share, std::min(most / groups_.sizes[group], 1.0));
}

// Whoever is drawn twice has left the source, unless the trace leaves people in place. A count that has
// outgrown its room in this very event may be above its cap.
bool Strangers::reach(int tracing, int index, int group, double strangers) {
  const auto& [trace, all_move, capped] = sources_[tracing][index];
  const double share = people_.outgrown ? 1 : capped, mean = strangers * contacts.share(group) * share;
  if (!all_move || mean > std::min(double(trace->moves.size()) * contacts.groups_met(group), largest_mean))
    return false;
  // Their number is Poisson, as is that of the uniform numbers which take exp(mean) down to 1.
  if (const double first = random_.uniform(); first > 1 - mean)
    for (double product = first * std::exp(mean); product > 1;)
      move(*trace, draw(*trace, group, share, product));
  return true;
}

// It stops early if the list is full. Most are in the first cell of the source or in none, and which is a
// toss-up, so there is no branch on it.
std::span<const Strangers::Stranger> Strangers::draw(const Form::Trace& trace, int group, double share,
                                                     double& product) {
  Random random = random_;  // stays in registers, as nothing else can point to it
  const std::int64_t* const count = people_.count.data();
  const double* const sizes = groups_.sizes.data();
  const auto table = contacts.table_of(group);
  const std::span<const Switch> moves = trace.moves;
  const std::uint64_t allowed = share < 1 ? std::uint64_t(share * 0x1p64) : ~std::uint64_t{0};
  Stranger* next = drawn_.data();
  double left = product;
  while (left > 1 && next != &drawn_.back()) {
    const int met = table.draw(random.bits()), base = met * people_.states;
    std::uint64_t bits = random.bits(), place = take_below(bits, allowed);
    auto person = std::int64_t(take_below(place, std::int64_t(sizes[met])));
    left *= random.uniform();
    const std::int64_t* const own = count + base;
    std::int64_t others = 0;
#pragma GCC unroll 4
    for (const Switch& move : moves.subspan(1)) others += own[move.from];
    const Switch* move = moves.data();
    if (std::uint64_t(person - own[move->from]) < std::uint64_t(others))
      for (; person >= own[move->from]; ++move) person -= own[move->from];
    *next = {person, base, move};
    next += person < own[move->from];
  }
  product = left;
  random_ = random;
  return {drawn_.data(), next};
}

// All were drawn before any moved, so that no draw had to wait for the last. Those who have moved are taken
// to have had the last seats.
void Strangers::move(const Form::Trace& trace, std::span<const Stranger> strangers) {
  std::int64_t* const count = people_.count.data();
  const std::int64_t *const known = people_.known.data(), *const room = people_.room.data();
  const bool by_hand = people_.log() || people_.listener || !people_.standing.empty();
  const int total = trace.total == none ? uncounted_ : trace.total;
  for (const auto& [person, base, move] : strangers) {
    const int from = base + move->from, to = base + move->to;
    if (person >= count[from]) continue;
    if (by_hand | (person < known[from])) {
      people_.move(from, to, people_.id_of(from, person), true);
      people_.tally(base + total, 1);
      continue;
    }
    --count[from], ++count[base + total], ++people_.moves;
    if (++count[to] > room[to]) [[unlikely]]
      people_.outgrow(to);
  }
}

}  // namespace seirc
