#include "agents/form_rule.hpp"

namespace seirc {
namespace {

// If p_c can change, today's outsiders may yet trace, or be traced by, those they are linked to.
const Cast::Links& links_in(const Cast& cast, const World& world) {
  const int share = cast.form.participation;
  return share != none && world.most(share) > world.least(share) ? cast.switching : cast.steady;
}

}  // namespace

FormRule::FormRule(const Cast& cast, const World& world)
    : cast_(cast), form_(cast.form), world_(world), links_(links_in(cast, world)) {
  std::ranges::copy(links_.keeping, world.people.keeping.begin());
  world.people.links_back = links_.back;
}

Channels FormRule::channels(double) {
  if (const int culprit = form_.arithmetic.settle(world_.timeline.row(), values_); culprit != none)
    throw RunFailed{Failure::impossible_rates, culprit};
  Channels channels{{}, {}, live_.any() ? &live_ : nullptr};
  channels.rated.reserve(form_.flows.size() + 16);
  mixes_.clear();
  for (const Form::Flow& flow : form_.flows) {
    Channel channel = channel_between(world_.people, flow.from, flow.to, none, flow.total);
    channel.notified = cast_.traced_into[flow.from];
    channel.by_hand = live_.watches(flow.from);
    if (flow.factor != none || flow.tracing != none || flow.tally != none ||
        (flow.total != none && live_.watches(flow.total)))
      mark(channel, flow);
    if (flow.by == none) channels.rated.push_back({channel, values_[flow.rate], flow.factor});
    if (flow.by != none) add_infection(channels, flow, channel);
  }
  return channels;
}

// The infectors who would be linked to the infectee get a channel of their own: the rest need no record.
void FormRule::add_infection(Channels& channels, const Form::Flow& flow, Channel channel) {
  const auto [known, is_new] = mixes_.try_emplace(
      {flow.by, links_.findable_infectee[flow.to], links_.keeping[flow.to].holds_infector});
  for (bool linked : {false, true}) {
    int& number = known->second[linked];
    if (is_new) {
      Mix mix;
      for (const auto& [state, weight] : form_.sums[flow.by])
        if (values_[weight] > 0 && linked == (links_forward(state, flow.to) || links_back(state, flow.to)))
          mix.push_back({state, values_[weight]});
      if (!mix.empty()) channels.mixes.push_back(std::move(mix)), number = int(channels.mixes.size());
    }
    if (number == 0) continue;
    if (linked) mark(channel, flow);
    channel.infects = true;
    channel.mix = std::uint16_t(number);
    channels.rated.push_back({channel, values_[flow.rate] * per_head_});
  }
}

// A tick may yet be turned down, so its total is counted by hand.
void FormRule::mark(Channel& channel, const Form::Flow& flow) const {
  channel.action = std::uint32_t(&flow - form_.flows.data() + 1) & 0xfff'ffff;
  channel.total = std::uint16_t(world_.people.discarded);
  channel.ends_links = flow.tracing != none;
}

double FormRule::infections_per_case() {
  form_.work_out(cast_.steps_of_rt, values_, [this](int state) { return world_.people.count[state]; });
  return values_[form_.infections_per_case];
}

void FormRule::act(const Tick& tick, RecordId person, RecordId partner, double) {
  const Channel& channel = tick.channel;
  const Form::Flow& flow = form_.flows[channel.action - 1];
  if (flow.factor != none && !live_.stands(flow.factor, world_.people, world_.random)) return;
  count(flow.total, 1);
  count(flow.tally, flow.tally_change);
  if (flow.by != none) return infect(channel, person, partner);
  if (flow.tracing != none) return move_and_trace(channel, person, form_.tracings[flow.tracing]);
  world_.people.move(channel.from, channel.to, person, channel.notified);
}

void FormRule::infect(const Channel& channel, RecordId person, RecordId infector) {
  People& people = world_.people;
  const bool forward = links_forward(channel.partner, channel.to),
             back = links_back(channel.partner, channel.to);
  if (forward || back) {
    infector = people.identify(channel.partner, infector);
    person = people.identify(channel.from, person);
    if (forward) people.link(infector, person);
    if (back) people.link_back(person, infector);
  }
  people.move(channel.from, channel.to, person, channel.notified);
}

// The links are taken first, as the move could end them.
void FormRule::move_and_trace(const Channel& channel, RecordId person, const Form::Tracing& tracing) {
  People& people = world_.people;
  const auto uses = [&](int Form::Trace::* chance) {
    return person != anonymous &&
           std::ranges::any_of(tracing, [&](const Form::Trace& trace) { return value(trace.*chance) > 0; });
  };
  infectees_.clear();
  if (uses(&Form::Trace::infectees))
    people.take_links(person, [this](RecordId id) { infectees_.push_back(id); });
  const RecordId infector =
      links_.back && uses(&Form::Trace::infector) ? people.take_infector(person) : anonymous;
  people.move(channel.from, channel.to, person, channel.notified);

  people.with_links_standing([&] {
    for (const Form::Trace& trace : tracing) count(trace.total, play(trace, infector));
  });
  for (RecordId id : infectees_) people.let_go(id);
  if (infector != anonymous) people.let_go(infector);
}

// Returns how many it reached in its source. Each counts once, even if reached on a link and as a stranger.
std::int64_t FormRule::play(const Form::Trace& trace, RecordId infector) {
  People& people = world_.people;
  reached_.clear();
  if (const double chance = value(trace.infectees); chance > 0)
    for (RecordId id : infectees_) try_to_reach(id, chance, trace);
  if (infector != anonymous) try_to_reach(infector, value(trace.infector), trace);

  std::int64_t reached = 0;
  if (const double hazard = value(trace.strangers) * per_head_; hazard > 0) {
    // Those who stay where they are come first, before others join them.
    for (const auto& [from, to] : trace.moves)
      if (from == to) {
        const auto linked = std::ranges::count(reached_, Switch{from, to}, &Reached::move);
        reached += world_.random.binomial(people.count[from] - linked, -std::expm1(-hazard));
      }
    for (const auto& [from, to] : trace.moves)
      if (from != to) reached += world_.reach(from, to, hazard, true);
  }
  for (const auto& [id, move] : reached_)
    if (people.record(id).compartment == move.from) {
      people.move(move.from, move.to, id, true);
      ++reached;
    }
  return reached;
}

void FormRule::try_to_reach(RecordId id, double chance, const Form::Trace& trace) {
  const int state = world_.people.record(id).compartment;
  const auto move = std::ranges::lower_bound(trace.moves, state, {}, &Switch::from);
  if (move != trace.moves.end() && move->from == state && (chance == 1 || world_.random.uniform() < chance))
    reached_.push_back({id, *move});
}

}  // namespace seirc
