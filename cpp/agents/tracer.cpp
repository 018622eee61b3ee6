#include "agents/tracer.hpp"

namespace seirc {
namespace {

// If p_c can change, today's outsiders may yet trace, or be traced by, those they are linked to.
const Cast::Links& links_in(const Cast& cast, const World& world) {
  const int share = cast.form.participation;
  return share != none && world.may_change(share) ? cast.switching : cast.steady;
}

}  // namespace

Tracer::Tracer(const Cast& cast, const World& world)
    : links(links_in(cast, world)), cast_(cast), world_(world) {
  for (int group = 0; group < world.plan.group_count(); ++group)
    std::ranges::copy(links.keeping, world.people.keeping.begin() + group * states_);
  world.people.links_back = links.back;
  for (int index = 0; world.networks && index < std::ssize(world.networks->all); ++index)
    gaps_.push_back(1 / std::abs(std::log1p(-world.network_traced(index))));
}

void Tracer::follow(const GroupRates& rates, Strangers& strangers) {
  weights_ = &rates.weights();
  in_groups_ = &strangers;
  if (!cast_.form.tracings.empty()) strangers.contacts.follow(*weights_, world_.timeline.population());
}

SEIRC_INLINE void Tracer::count_move(const Form::Flow& flow, int base) {
  tally(base, flow.total, 1);
  tally(base, flow.tally, flow.tally_change);
}

void Tracer::infect(const Form::Flow& flow, const Person& person, const Person& infector, int setting) {
  People& people = world_.people;
  count_move(flow, person.base);
  RecordId id = person.id;
  if (world_.networks) {
    people.tally(person.base + first_setting_ + setting, 1);
    if (id == anonymous) id = people.name_someone(person.base + flow.from);
    if (people.log()) people.log()->setting = 1 + setting;
  }
  const bool forward = links_forward(infector.state, flow.to), back = links_back(infector.state, flow.to);
  if (forward || back) {
    const RecordId source = people.identify(infector.base + infector.state, infector.id);
    id = people.identify(person.base + flow.from, id);
    if (forward) people.link(source, id);
    if (back) people.link_back(id, source);
  }
  people.move(person.base + flow.from, person.base + flow.to, id, cast_.traced_into[flow.from]);
}

void Tracer::move(const Form::Flow& flow, Person person, const std::vector<double>& values) {
  count_move(flow, person.base);
  values_ = values.data();
  if (flow.tracing != none) return move_and_trace(flow, person);
  world_.people.move(person.base + flow.from, person.base + flow.to, person.id, cast_.traced_into[flow.from]);
}

// The links are taken first, as the move could end them.
void Tracer::move_and_trace(const Form::Flow& flow, Person person) {
  People& people = world_.people;
  const Form::Tracing& tracing = cast_.form.tracings[flow.tracing];
  const auto uses = [&](int Form::Trace::* chance) {
    return is_record(person.id) &&
           std::ranges::any_of(tracing, [&](const Form::Trace& trace) { return value(trace.*chance) > 0; });
  };
  if (world_.networks && person.id == anonymous) person.id = people.name_someone(person.base + flow.from);
  const RecordId name = world_.networks ? people.name_of(person.id) : anonymous;
  infectees_.clear();
  if (uses(&Form::Trace::infectees))
    people.take_links(person.id, [this](RecordId id) { infectees_.push_back(id); });
  const RecordId infector =
      links.back && uses(&Form::Trace::infector) ? people.take_infector(person.id) : anonymous;
  people.move(person.base + flow.from, person.base + flow.to, person.id, cast_.traced_into[flow.from]);

  if (world_.networks) find_neighbours(name);
  people.with_links_standing([&] {
    for (int index = 0; index < std::ssize(tracing); ++index)
      play(flow.tracing, index, person.base, infector);
  });
  for (RecordId id : infectees_) people.let_go(id);
  if (infector != anonymous) people.let_go(infector);
  for (RecordId id : neighbours_) people.let_go(id);
}

// Each is reached independently, so the gaps between them are geometric.
void Tracer::find_neighbours(RecordId name) {
  const Networks& networks = *world_.networks;
  neighbours_.clear();
  for (int index = 0; const Network& network : networks.all) {
    const double gap = gaps_[index++];
    if (gap == never) continue;
    const std::uint32_t key = networks.key_in(network, name - first_name);
    const auto reach = [&](const auto& ties) {
      const Circle circle = ties.circle_of(key);
      for (double which = 0; (which += gap * world_.random.exponential()) < circle.neighbours;) {
        const auto place = std::uint32_t(which);
        neighbours_.push_back(
            networks.address_in(network, ties.neighbour(key, circle, circle.first + place)));
        prefetch(world_.people.memory_of(first_name + neighbours_.back()));
        which = place + 1;
      }
    };
    std::visit(reach, network.ties);
  }
  for (RecordId& id : neighbours_) world_.people.hold(id = world_.people.look_at(id, world_.random).id);
}

// Each person counts once, even if reached on a link and as a stranger.
void Tracer::play(int tracing, int index, int base, RecordId infector) {
  const Form::Trace& trace = cast_.form.tracings[tracing][index];
  People& people = world_.people;
  reached_.clear();
  if (const double chance = value(trace.infectees); chance > 0)
    for (RecordId id : infectees_) try_to_reach(id, chance, trace);
  if (infector != anonymous) try_to_reach(infector, value(trace.infector), trace);
  if (index == 0 && !neighbours_.empty()) {
    for (RecordId id : neighbours_) try_to_reach(id, 1, trace);
    drop_repeats();
  }

  if (const double strangers = value(trace.strangers); strangers > 0)
    in_groups_ ? reach_across_groups(tracing, index, base / states_, strangers)
               : sweep(trace, 0, strangers * per_head_);
  for (const auto& [id, own_base, move] : reached_)
    if (people.compartment_of(id) == own_base + move.from) {
      people.move(own_base + move.from, own_base + move.to, id, true);
      tally(own_base, trace.total, 1);
    }
}

// A neighbour may be on a link too, or in two networks. Whoever moves is passed over the second time anyway.
void Tracer::drop_repeats() {
  if (std::ranges::none_of(reached_, [](const Reached& each) { return each.move.from == each.move.to; }))
    return;
  std::ranges::sort(reached_, {}, &Reached::id);
  const auto same = [](const Reached& a, const Reached& b) { return a.id == b.id; };
  reached_.erase(std::unique(reached_.begin(), reached_.end(), same), reached_.end());
}

void Tracer::try_to_reach(RecordId id, double chance, const Form::Trace& trace) {
  const int cell = world_.people.compartment_of(id), state = cell % states_;
  if (cell == world_.people.discarded) return;
  const auto move = std::ranges::lower_bound(trace.moves, state, {}, &Switch::from);
  if (move != trace.moves.end() && move->from == state && (chance == 1 || world_.random.uniform() < chance))
    reached_.push_back({id, cell - state, *move});
}

void Tracer::reach_across_groups(int tracing, int index, int group, double strangers) {
  if (in_groups_->reach(tracing, index, group, strangers)) return;
  const Groups& groups = *world_.plan.groups;
  for (int pair = groups.first_pair[group]; pair < groups.first_pair[group + 1]; ++pair)
    if (const double hazard = strangers * per_head_ * (*weights_)[pair]; hazard > 0)
      sweep(cast_.form.tracings[tracing][index], groups.reached[pair] * states_, hazard);
}

void Tracer::sweep(const Form::Trace& trace, int base, double hazard) {
  std::int64_t reached = 0;
  // Those who stay where they are come first, before others join them.
  for (const Switch& move : std::span(trace.moves).first(cast_.traces_in_place ? trace.moves.size() : 0))
    if (move.from == move.to) {
      const auto linked = std::ranges::count_if(
          reached_, [&](const Reached& each) { return each.base == base && each.move == move; });
      reached += world_.random.binomial(world_.people.count[base + move.from] - linked, -std::expm1(-hazard));
    }
  tally(base, trace.total, reached + world_.reach(trace.moves, base, hazard, true));
}

}  // namespace seirc
