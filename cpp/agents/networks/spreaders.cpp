#include "agents/networks/spreaders.hpp"

namespace seirc {

Spreaders::Spreaders(const World& world) : world_(world), bounds_(networks_.lists) {
  people_.first_list = networks_.first_list(people_.states);
  people_.use_names(names_, *this);
}

void Spreaders::follow() {
  if (per_degree_.empty()) names_.start();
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

  close_gaps();
  people_.cases = 0;
  for (int base = 0; base < people_.always_one; base += people_.states) {
    for (int list = base + people_.first_list; list < base + people_.first_list + networks_.lists; ++list)
      while (people_.count[list] > 0)
        names_[people_.pop_entry(list) - first_name].standing.word &= ~Standing::listed;
    for (int compartment = base; compartment < base + people_.first_list; ++compartment) {
      const Standing standing = people_.standing[compartment];
      while (standing.any(Standing::named) && people_.known[compartment] < people_.count[compartment])
        people_.name_someone(compartment);
      people_.cases += standing.any(Standing::is_case) * people_.count[compartment];
      for (std::int64_t place = 0; standing.any(Standing::spreads) && place < people_.count[compartment];
           ++place)
        spreads(people_.name_of(people_.pooled(compartment, place)), compartment);
    }
  }
}

void Spreaders::spreads(RecordId name, int compartment) {
  Name& entry = names_[name - first_name];
  if (entry.standing.any(Standing::listed)) return;
  double meetings = 0;
  for (int index = 0; const Network& network : networks_.all)
    meetings += per_degree_[index++] * network.degree_of(networks_.key_in(network, name - first_name));
  if (meetings == 0) return;
  entry.standing.word |= Standing::listed;
  const int list = std::clamp(Networks::steps_below(bounds_[0] / meetings), 0, networks_.lists - 1);
  const int base = compartment < people_.states ? 0 : compartment - compartment % people_.states;
  people_.add_entry(base + people_.first_list + list, name);
}

}  // namespace seirc
