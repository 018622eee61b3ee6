#include "agents/networks/spreaders.hpp"

namespace seirc {

Spreaders::Spreaders(const World& world) : world_(world), bounds_(networks_.lists) {
  people_.first_list = people_.states - 1 - networks_.lists;
  people_.use_names(names_, *this);
}

void Spreaders::follow() {
  std::vector<double> per_degree;
  double top = mean_ = 0;
  for (int index = 0; const Network& network : networks_.all) {
    const double meetings =
        network.all_degrees > 0 ? world_.network_share(index) * world_.network_factor(index) : 0;
    per_degree.push_back(meetings > 0 ? meetings / networks_.mean_degree(network) : 0);
    top += per_degree.back() * network.top_degree;
    mean_ += meetings;
    ++index;
  }
  if (per_degree == per_degree_) return;
  per_degree_ = per_degree;
  for (int list = 0; list < networks_.lists; ++list) bounds_[list] = top / Networks::ratio_of(list);

  people_.cases = 0;
  for (int base = 0; base < people_.always_one; base += people_.states) {
    for (int list = base + people_.first_list; list < base + people_.first_list + networks_.lists; ++list)
      while (people_.count[list] > 0) strike_off(list, people_.count[list] - 1);
    for (int compartment = base; compartment < base + people_.first_list; ++compartment) {
      const Standing standing = people_.standing[compartment];
      while (standing.named && people_.known[compartment] < people_.count[compartment])
        people_.name_someone(compartment);
      people_.cases += standing.is_case * people_.count[compartment];
      for (std::int64_t place = 0; standing.spreads && place < people_.count[compartment]; ++place)
        spreads(people_.name_of(people_.pooled(compartment, place)), compartment);
    }
  }
}

void Spreaders::spreads(RecordId name, int compartment) {
  Name& entry = names_[name - first_name];
  if (entry.listed) return;
  double meetings = 0;
  for (int index = 0; const Network& network : networks_.all)
    meetings += per_degree_[index++] *
                network.degree(network.circle_of(networks_.key_in(network, name - first_name)));
  if (meetings == 0) return;
  entry.listed = true;
  const int list = std::clamp(Networks::steps_below(bounds_[0] / meetings), 0, networks_.lists - 1);
  people_.add_entry(compartment - compartment % people_.states + people_.first_list + list, name);
}

Spreaders::Choice Spreaders::choose(RecordId name, int list) {
  double point = world_.random.uniform() * bounds_[list % people_.states - people_.first_list];
  for (int index = 0; const Network& network : networks_.all) {
    const std::uint32_t key = networks_.key_in(network, name - first_name);
    const Network::Circle circle = network.circle_of(key);
    const double meetings = per_degree_[index] * network.degree(circle);
    if (point < meetings) {
      const std::uint32_t which = network.neighbour_at(circle, point / per_degree_[index]);
      return {name, index, key, std::min(which, circle.neighbours - 1), circle};
    }
    point -= meetings;
    ++index;
  }
  return {name, none, 0, 0, {}};
}

void Spreaders::find_neighbour(const Choice& choice, Meeting& meeting) const {
  meeting = {choice.name, 0, choice.network};
  if (choice.network == none) return;
  const Network& network = networks_.all[choice.network];
  meeting.neighbour =
      networks_.address_in(network, network.neighbour(choice.key, choice.circle, choice.which));
}

// Each pass follows one more pointer.
void Spreaders::look_ahead(std::span<const Seat> seats) {
  ahead_.fill({});
  Choice choices[Clock::most_ticks];
  for (Choice* choice = choices; const Seat& seat : seats) {
    const RecordId name = choice++->name = people_.pooled(seat.list, seat.place);
    for (const Network& network : networks_.all)
      if (!network.shuffle) prefetch(network.index_entry(networks_.key_in(network, name - first_name)));
  }
  for (Choice* choice = choices; const Seat& seat : seats) {
    *choice = choose(choice->name, seat.list);
    if (choice->network != none)
      prefetch(networks_.all[choice->network].row_entry(choice->circle.first + choice->which));
    ++choice;
  }
  for (const Choice* choice = choices; const Seat& seat : seats) {
    find_neighbour(*choice++, ahead_[seat.tick]);
    prefetch(names_.memory_of(ahead_[seat.tick].neighbour));
  }
}

}  // namespace seirc
