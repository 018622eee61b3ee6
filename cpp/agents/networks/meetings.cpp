// Each loop follows one more pointer. The lists are filled without branches, which would be mispredicted.
#include "agents/networks/meetings.hpp"

namespace seirc {

std::span<Meeting*> Meetings::work_out(std::span<Meeting> meetings) {
  kept_count_ = 0;
  std::size_t count = find_spreaders(meetings);
  for (int index = 0; const Network& network : world_.networks->all) {
    if (spreaders_.per_degree(index) > 0)
      count = std::visit([&](auto ties) { return choose_neighbours(ties, index, count); }, network.ties);
    ++index;
  }
  return {kept_.data(), kept_count_};
}

// Strikes off those who have stopped, and returns how many have not.
std::size_t Meetings::find_spreaders(std::span<Meeting> meetings) {
  const Names::View names = spreaders_.names().view();
  alignas(32) std::uint64_t all_bits[most_ticks];
  block_.fill({all_bits, (meetings.size() + 3) / 4 * 4});
  for (const std::uint64_t* bits = all_bits; Meeting& meeting : meetings) {
    prefetch(names.memory_of(meeting.spreader = *meeting.entry - first_name));
    meeting.point *= std::bit_cast<double>(*bits++ >> 12 | std::bit_cast<std::uint64_t>(1.0)) - 1;
  }
  std::size_t seen = 0, spreading = 0;
  for (Meeting& meeting : meetings) {
    meeting.standing = names[meeting.spreader].standing;
    const bool may_spread = meeting.standing.any(Standing::spreads | Standing::recorded);
    undecided_[spreading] = others_[seen++ - spreading] = &meeting;
    spreading += may_spread;
  }
  for (const Meeting* meeting : std::span(others_.data(), seen - spreading))
    spreaders_.strike_off(meeting->list, meeting->place);
  return spreading;
}

// Takes those of the undecided whose points fall in this network, and returns how many are left.
template <class Ties>
std::size_t Meetings::choose_neighbours(const Ties ties, int index, std::size_t count) {
  const Networks& networks = *world_.networks;
  const Network& network = networks.all[index];
  const bool by_address = networks.knows_addresses(network);
  const Names::View names = spreaders_.names().view();
  const double per_degree = spreaders_.per_degree(index), per_meeting = 1 / per_degree;

  const std::span<Meeting*> undecided(undecided_.data(), count);
  for (Meeting* meeting : undecided)
    ties.fetch_circle(meeting->key =
                          by_address ? meeting->spreader : networks.key_in(network, meeting->spreader));
  Meeting **left = undecided_.data(), **chosen = others_.data();
  for (Meeting* meeting : undecided) {
    const Circle circle = meeting->circle = ties.circle_of(meeting->key);
    const double point = meeting->point, own = per_degree * ties.degree(circle);
    const std::uint32_t which = ties.which_has(circle, std::min(point, own) * per_meeting);
    ties.fetch_neighbour(meeting->listed_at = circle.first + std::min(which, circle.neighbours - 1));
    meeting->point = point - own;
    *left = *chosen = meeting;
    const bool is_chosen = point < own;
    chosen += is_chosen, left += !is_chosen;
  }
  for (Meeting* meeting : std::span(others_.data(), chosen)) {
    const std::uint32_t key = ties.neighbour(meeting->key, meeting->circle, meeting->listed_at);
    prefetch(names.memory_of(meeting->neighbour = by_address ? key : networks.address_in(network, key)));
  }

  // A neighbour who was immune for good when their name was last written will be so when the tick comes.
  // A spreader with a record may have stopped, and needs that tick to be struck off.
  const People& people = world_.people;
  Meeting** kept = &kept_[kept_count_];
  for (Meeting* meeting : std::span(others_.data(), chosen)) {
    *kept = meeting;
    kept +=
        !names[meeting->neighbour].standing.any(Standing::immune) | meeting->standing.any(Standing::recorded);
  }
  for (Meeting* meeting : std::span(&kept_[kept_count_], kept)) {
    meeting->network = index;
    if (by_address) ties.fetch_circle(meeting->neighbour);
    if (people.record_count() > 0) people.fetch_place_of(names[meeting->spreader]);
    people.fetch_place_of(names[meeting->neighbour]);
  }
  kept_count_ = kept - kept_.data();
  return left - undecided_.data();
}

}  // namespace seirc
